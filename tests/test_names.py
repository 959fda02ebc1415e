"""A reader who meets a class's name should not have to ask which of two it is."""

import re
from collections import Counter

from tests.support import ROOT


def test_no_two_classes_have_one_name():
    source = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("trussfe/**/*.py"))
    counts = Counter(re.findall(r"^class (\w+)", source, re.MULTILINE))
    assert "Model" in counts
    assert [name for name, count in counts.items() if count > 1] == []
