"""Every feature of a model, through every command: it works there, or it is refused by name."""

import pytest
import yaml

import trussfe
from tests.support import run
from trussfe.model import features

# A braced bay of bars, which uses no feature. It has all that any command asks for.
PLAIN = """
type: frame
units: {length: m, force: kN}
parameters: {H: 10}
defaults: {E: 2e8, G: 8e7, A: 0.002, I: 1e-5, alpha: 1e-5, unit_weight: 77, Mp: 50, Np: 500, type: bar}
nodes: {A: [0, 0], B: [0, 3], C: [4, 3], D: [4, 0]}
members:
  AB: {start: A, end: B}
  BC: {start: B, end: C}
  DC: {start: D, end: C}
  AC: {start: A, end: C}
supports: {A: {fix: pin}, D: {fix: pin}}
loads: [{case: main, node: B, fx: H, fy: -20}, {case: main, node: C, fy: -20}]
limits: [{of: ux, max: 0.01}]
sizing: [{member: AC, min: 0.001}]
"""
BEAM = {"type": "beam"}
USES = {
    features.BENDING_MEMBERS: {"members": {"BC": BEAM}},
    features.RELEASES: {"members": {"BC": {**BEAM, "release_end": "pin"}}},
    features.SEMI_RIGID_ENDS: {"members": {"AB": BEAM, "BC": {**BEAM, "krz_start": 500}}},
    features.RIGID_MEMBERS: {"members": {"BC": {"EA": "rigid"}}},
    features.SHEAR_DEFORMATION: {"members": {"AB": BEAM, "BC": {**BEAM, "Asy": 0.001}}},
    features.SPRING_SUPPORTS: {"supports": {"D": {"fix": ["ux"], "ky": 1e5}}},
    features.INCLINED_SUPPORTS: {"supports": {"D": {"angle": 30}}},
    features.DIAPHRAGMS: {"diaphragms": {"roof": ["B", "C"]}},
    features.SPRINGS_BETWEEN_NODES: {
        "nodes": {"E": [4, 3]},
        "members": {"DC": {"end": "E"}, "CE": {"start": "C", "end": "E", "type": "spring", "kx": 1e4, "ky": 1e5}},
    },
    features.SPAN_LOADS: {"loads": [{"case": "main", "member": "BC", "wy": -1}]},
    features.DISTRIBUTED_MOMENTS: {"members": {"BC": BEAM}, "loads": [{"case": "main", "member": "BC", "wmz": 2}]},
    features.SELF_WEIGHT: {"loads": [{"case": "main", "self_weight": 1}]},
    features.SELF_STRAINS: {"loads": [{"case": "main", "member": "BC", "dT": 10}]},
    features.SETTLEMENTS: {"loads": [{"case": "main", "node": "D", "uy": -0.001}]},
    features.COMBINATIONS: {"combinations": {"ULS": {"main": 1.5}}},
    features.SWAY: {"combinations": {"ULS": {"main": 1.5, "sway_x": 0.005}}},
    features.TAPERS: {"members": {"AB": BEAM, "BC": {**BEAM, "shape": "rectangle", "b": 0.1, "h": 0.2, "h_end": 0.1}}},
    features.OFFSETS: {"members": {"AB": BEAM, "BC": {**BEAM, "offset_start": [0.2, 0]}}},
    features.FOUNDATIONS: {"members": {"BC": {**BEAM, "foundation": 500}}},
    features.CABLES: {"members": {"AC": {"type": "cable"}}},
    features.PRESTRESSED_BARS: {"members": {"AC": {"pretension": 5}}},
    features.ONE_SIDED_BARS: {"members": {"AC": {"only": "tension"}}},
    features.LIFTING_SUPPORTS: {"supports": {"D": {"only": "compression"}}},
    features.SECOND_ORDER: {"analysis": "second-order"},
    features.LARGE_DISPLACEMENT: {"analysis": "large-displacement"},
    features.MOVING_LOADS: {"moving": [{"case": "van", "path": ["B", "C"], "axles": [5]}]},
    features.EARTHQUAKES: {"seismic": [{"case": "quake", "direction": "x", "spectrum": [[0, 0.2], [1, 0.1]]}]},
    features.SYMBOLS: {"symbols": ["P"], "loads": [{"case": "main", "node": "C", "fy": "-P"}], "limits": []},
}
IN_STEEL = {
    "steel_code": "EN 1993-1-1",
    "defaults": {"material": "steel", "shape": "rectangle", "b": 0.08, "h": 0.08, "alpha": 1e-5, "type": "bar"},
    "materials": {"steel": {"E": 2e8, "G": 8e7, "unit_weight": 77, "yield_stress": 355e3}},
}
COMMANDS = {
    "solve": "solve",
    "exact": "solve --exact --case main",
    "workbook": "solve --format xlsx -o results.xlsx",
    "vtu": "solve --format vtu -o results.vtu",
    "check": "check",
    "buckle": "buckle --case main --count 1",
    "collapse": "collapse --case main",
    "design": "design",
    "modes": "modes --count 1",
    "influence": "influence --path B,C --of A.fy",
    "seek": "seek --vary H --until A.fx=-12 --between 5 20 --case main",
    "size": "size",
    "explain": "explain --case main",
    "plot": "plot --view model --case main -o model.svg",
    "report": "report -o report.txt",
    "convert": "convert -o copy.json",
    "opensees": "convert -o script.py",
    "compare": "compare model.yaml",
}
NOT_LINEAR = {features.ONE_SIDED_BARS: "only", features.LIFTING_SUPPORTS: "only", features.SECOND_ORDER: "second"}
LARGE = {features.LARGE_DISPLACEMENT: "large-displacement"}
CABLES = {features.CABLES: "cables"}
PRESTRESS = {features.PRESTRESSED_BARS: "pretension"}
TAPERED = {features.TAPERS: "tapered"}
NO_VALUE = {features.SYMBOLS: "symbol P"}
# A word of each refusal. Every pair that is not here must work.
REFUSED = {
    "exact": TAPERED
    | {features.OFFSETS: "offsets", features.FOUNDATIONS: "foundations"}
    | NOT_LINEAR
    | LARGE
    | CABLES
    | PRESTRESS,
    "collapse": {features.FOUNDATIONS: "foundations", features.CABLES: "cables"} | NO_VALUE,
    "workbook": {features.SYMBOLS: "xlsx"},
    "vtu": {features.SYMBOLS: "vtu"},
    "explain": CABLES | PRESTRESS,
    "buckle": PRESTRESS | NO_VALUE,
    "design": {features.CABLES: "large-displacement"} | LARGE | NO_VALUE,
    "modes": CABLES | NO_VALUE,
    "influence": NOT_LINEAR | LARGE | CABLES | PRESTRESS | NO_VALUE,
    "seek": {features.SYMBOLS: "no value for P"},
    "size": NO_VALUE,
    "report": NO_VALUE,
    "compare": NO_VALUE,
    "opensees": {features.FOUNDATIONS: "foundations", features.MOVING_LOADS: "moving", features.EARTHQUAKES: "seismic"}
    | LARGE
    | CABLES
    | PRESTRESS
    | NO_VALUE,
}


def merged(tables, changes):
    """Mappings are merged, rows are added to lists, and anything else is replaced."""
    if isinstance(tables, dict):
        return tables | {key: merged(tables.get(key), change) for key, change in changes.items()}
    if isinstance(tables, list) and changes:
        return tables + changes
    return changes


def model_with(changes):
    return merged(yaml.safe_load(PLAIN), changes)


@pytest.fixture
def run_command(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run_command(command, tables):
        if command == "design":
            tables = tables | IN_STEEL
        (tmp_path / "model.yaml").write_text(yaml.safe_dump(tables, sort_keys=False))
        name, *options = COMMANDS[command].split()
        return run(name, "model.yaml", *options)

    return run_command


def test_a_model_names_the_features_that_it_uses():
    assert set(USES) == set(features.FEATURES)
    assert features.features_of(trussfe.load(model_with({}))) == []
    for feature, changes in USES.items():
        found = set(features.features_of(trussfe.load(model_with(changes))))
        assert feature in found
        implied = {features.LARGE_DISPLACEMENT} if feature is features.CABLES else set()
        assert found <= {feature, features.BENDING_MEMBERS, features.COMBINATIONS, *implied}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("feature", features.FEATURES, ids=lambda feature: feature.name)
def test_each_feature_works_or_is_refused_by_name(feature, command, run_command):
    done = run_command(command, model_with(USES[feature]))
    word = REFUSED.get(command, {}).get(feature)
    if (command, feature) == ("design", features.DIAPHRAGMS):  # it hides the force that the brace puts into BC
        assert done.exit_code == 1
        assert "member BC could not be checked" in done.stderr
    elif word is None:
        assert done.exit_code == 0, done.stderr
    else:
        assert done.exit_code == 2
        assert word in done.stderr


@pytest.mark.parametrize("command", COMMANDS)
def test_a_new_feature_is_refused_everywhere(command, run_command, monkeypatch):
    creep = features.Feature("creep", lambda model: model.members.places[0])
    monkeypatch.setattr(features, "FEATURES", (*features.FEATURES, creep))
    done = run_command(command, model_with({}))
    assert done.exit_code == 2
    assert "model.yaml:" in done.stderr
    assert "cannot be used with creep" in done.stderr
