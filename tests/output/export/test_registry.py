"""The list of formats, and what the exporters say that they support."""

import numpy as np
import pytest

import trussfe
from tests.output.figures.specimens import simple_beam
from trussfe.output.export.model_files import exportable
from trussfe.output.export.registry import MODEL_FORMATS, RESULT_FORMATS, model_format_of
from trussfe.reading.building.build import read

LORRY = {"moving": [{"case": "lorry", "path": [1, 2], "axles": 5}]}


@pytest.mark.parametrize("name", MODEL_FORMATS)
def test_each_format_of_a_model_is_found_by_its_suffix_and_read_back(name, tmp_path):
    original = tmp_path / "original.yaml"
    original.write_text("nodes: {A: [0, 0], B: [4, 3]}\nmembers: {AB: [A, B]}\nsupports: {A: pin, B: pin}\n")
    suffix = MODEL_FORMATS[name].suffixes[0]
    chunks = MODEL_FORMATS[name].write(exportable(read([str(original)], None, {})))
    copy = tmp_path / f"copy{suffix}"
    copy.write_bytes(b"".join(chunk.encode() if isinstance(chunk, str) else chunk for chunk in chunks))
    assert model_format_of(suffix.upper()) == name
    np.testing.assert_array_equal(trussfe.load(copy).nodes.coordinates, [[0, 0, 0], [4, 3, 0]])


def test_only_vtu_warns_that_it_leaves_out_a_moving_case():
    model = trussfe.load(simple_beam() | LORRY)
    codes = {name: [warning.code for warning in found.warnings(model)] for name, found in RESULT_FORMATS.items()}
    assert codes == {"json": [], "xlsx": [], "vtu": ["vtu-without-moving-cases"]}
    assert not RESULT_FORMATS["vtu"].warnings(trussfe.load(simple_beam()))
