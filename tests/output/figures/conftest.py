import pytest

from trussfe.output.document.blocks import Drawing
from trussfe.output.report import drawings


@pytest.fixture
def no_pictures(monkeypatch):
    """A report keeps the titles and captions of its figures. Their pictures, which take the time, are empty."""
    monkeypatch.setattr(drawings, "_drawing", lambda canvas, window: Drawing(b"", 1, 1))
