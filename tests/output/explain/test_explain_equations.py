"""Every printed equation is true of the printed numbers, for every kind of structure in tests/cases."""

import json
import re
from pathlib import Path

import numpy as np
import pytest
from click.testing import CliRunner

from tests.output.explain.printed_sums import assert_arithmetic
from tests.output.explain.random_models import random_frame
from trussfe.cli.program import program

pytestmark = pytest.mark.usefixtures("no_buckling_guard")

CASES = Path(__file__).parents[2] / "cases"
MODELS = [path for kind in ("truss", "frame", "stability*") for path in sorted(CASES.glob(f"{kind}/*.yaml"))]
VIEWS = [(), ("--compatibility", "--method", "diagonal")]


def assert_sum(result, *terms):
    """To the round-off of the terms, which may be far larger than their sum."""
    size = max(np.abs(term).max(initial=0) for term in terms)
    total = sum(terms)
    assert np.shape(total) == np.shape(result)
    assert np.abs(total - np.asarray(result)).max(initial=0) <= 1e-9 * size


def assert_product(result, matrix, vector, *others):
    assert_sum(result, *(np.asarray(matrix) * vector).T, *others)


def values(block):
    return np.array(block["values"], dtype=float)


def columns(block):
    return {
        name: np.array([0.0 if cell is None else cell for cell in cells])
        for name, cells in zip(block["columns"], zip(*block["values"], strict=True), strict=True)
    }


def unnumbered(labels):
    return [label.split(": ")[1] for label in labels]


class Student:
    """Reads the blocks in order, and checks each against those that came before."""

    def __init__(self):
        self.matrices, self.case, self.checked = {}, {}, set()

    def read(self, block):
        if block["type"] == "heading" and re.match(r"\d+\. Loads", block["text"]):
            self.case = {}
        elif block["type"] == "equations":
            self.matrices[block["name"]] = self.case["equations"] = block
        elif block["type"] == "matrix":
            self.matrix(block["name"].split(" =")[0], block)
        elif block["type"] == "table":
            self.table(block["name"], columns(block))

    def matrix(self, name, block):
        member = name[2:]
        if name == "K" and "K" not in self.matrices and "B" in self.matrices:
            B, rows = values(self.matrices["B"]), self.matrices["B"]["rows"]
            k = np.array([self.k.get(row, 0) for row in rows])
            assert_sum(values(block), B.T @ (k[:, None] * B))
        if name == "K_red":
            Z = np.zeros((len(self.matrices["K"]["rows"]), len(block["rows"])))
            Z[[int(row.split(":")[0]) - 1 for row in self.matrices["Z"]["rows"]]] = values(self.matrices["Z"])
            K, C = values(self.matrices["K"]), values(self.matrices["C"])
            assert np.abs(values(block) - Z.T @ K @ Z).max() <= 1e-9 * (np.abs(Z.T) @ np.abs(K) @ np.abs(Z)).max()
            assert np.abs(C @ Z).max() <= 1e-9 * np.abs(Z).max()
        elif name.startswith("K_") and f"T_{member}" in self.matrices:
            T = values(self.matrices[f"T_{member}"])
            assert_sum(values(block), T.T @ values(self.matrices[f"k_{member}"]) @ T)
        self.matrices.setdefault(name, block)

    def table(self, name, table):
        if name == "The diagonal of k":
            self.k = dict(zip(table["row"], table.get("k"), strict=True))
        elif name == "Load vector":
            self.case["f"] = table["f"]
            if "joint loads" in table:
                assert_sum(table["f"], *(table.get(part, 0.0) for part in ("joint loads", "span loads", "self-strain")))
        elif name == "Displacements" and "u" in table:
            self.case["u"], self.case["dofs"] = table["u"], unnumbered(table["direction"])
        elif name == "Axial forces of the rigid members":
            self.case["N"] = dict(zip(table["member"], table["N"], strict=True))
        elif name == "Forces of the constraints":
            self.case["constraints"] = list(table["q"])
        elif name in ("Bar forces", "Member forces") and ("N" in table or "q" in table) and "q" not in self.case:
            self.forces(table)
        elif name.startswith("End forces of member"):
            self.end_forces(name.split()[-1], table)
        elif name == "Reactions" and "R" in table:
            self.reactions(table)
        elif name.startswith("Forces on each joint"):
            self.joints(table)
        elif name.startswith("Null vectors"):
            self.null_vectors(table)

    def forces(self, table):
        rows, self.case["q"] = next(iter(table.values())), table.get("q", table.get("N"))
        self.case["rows"] = list(rows)
        if "v" in table:
            assert_product(table["v"], values(self.matrices["B"]), self.case["u"])
        if "u" in self.case:
            k, v = table.get("k", table.get("EA/L")), table.get("v", table.get("e"))
            restrained = sum(column for name, column in table.items() if name.startswith("restrained"))
            assert_sum(self.case["q"] * (k != 0), k * v, restrained)

    def end_forces(self, member, table):
        stages = [column for name, column in table.items() if name.startswith(("restrained", "released", "from"))]
        assert_sum(table["p"], *stages or [table["p"]])
        local = self.matrices.get(f"k_{member}", self.matrices.get(f"K_{member}"))
        if "d" in table and local:
            assert_product(table.get("released k d", table["p"]), values(local), table["d"])

    def reactions(self, table):
        held = [int(label.split(":")[0]) - 1 for label in table["direction"]]
        if "u" in self.case:
            inner = table["K u"]
            assert_product(inner, values(self.matrices["K"])[held], self.case["u"])
        else:
            inner = table.get("B^T N", table.get("B^T q"))
            assert_product(inner, values(self.matrices["B"]).T[held], self.case["q"])
        assert_sum(table["R"], inner, table.get("C^T N", table.get("C^T q", 0.0)), -self.case["f"][held])

    def joints(self, table):
        forces = np.column_stack(list(table.values())[2:])
        assert not forces[table["from"] == "sum"].any()
        for node in set(table["node"]):
            assert np.abs(forces[table["node"] == node].sum(axis=0)).max() <= 1e-9 * np.abs(forces).max()
        if equations := self.case.get("equations"):
            if "u" in self.case:
                known = dict(zip(self.case["dofs"], self.case["u"], strict=True))
                known |= {f"{member}.N": force for member, force in self.case.get("N", {}).items()}
            else:
                known = dict(zip(self.case["rows"], self.case["q"], strict=True))
                known |= {f"{bar}.N": force for bar, force in known.items()}
            last = self.case.get("constraints", []) if equations["name"] == "A" else []
            solution = [known[name] for name in equations["columns"][: len(equations["columns"]) - len(last)]]
            assert_product(equations["right"], values(equations), solution + last)
        self.checked.add("solution")

    def null_vectors(self, table):
        singular = self.matrices.get("K_ff") or self.matrices.get("K_d")
        matrix = values(singular) if singular else values(self.matrices["B_f^T"]).T
        vectors = np.column_stack(list(table.values())[1:])
        assert np.linalg.matrix_rank(vectors) == vectors.shape[1]
        assert np.abs(matrix @ vectors).max() <= 1e-9 * np.abs(matrix).max()
        self.checked.add("mechanism")


def reproduce(path, view):
    """The exit code, once a student has followed every step."""
    result = CliRunner().invoke(program, ["explain", str(path), "--format", "json", *view], catch_exceptions=False)
    if "is statically indeterminate" in result.stderr or "too big to print" in result.stderr:
        assert (result.exit_code, result.stdout) == (2, "")
        return 2
    student = Student()
    for block in json.loads(result.stdout)["blocks"]:
        student.read(block)
        if block["type"] in ("matrix", "equations", "table"):
            numbers = [abs(cell) for row in block["values"] for cell in row if isinstance(cell, float) and cell]
            assert min(numbers, default=1) > 1e-13, f"round-off in {block['name']}"
        elif block["type"] == "text":
            assert_arithmetic(block["text"])
    assert student.checked == {{0: "solution", 3: "mechanism"}[result.exit_code]}
    return result.exit_code


@pytest.mark.parametrize("view", VIEWS, ids=["direct", "compatibility"])
@pytest.mark.parametrize("path", MODELS, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_student_can_reproduce_each_step(path, view):
    reproduce(path, view)


@pytest.mark.parametrize("seed", range(6))
def test_a_student_can_reproduce_real_joints_rigid_members_and_diaphragms(seed, tmp_path):
    (tmp_path / "model.json").write_text(json.dumps(random_frame(seed)))
    direct, through_b = VIEWS
    assert reproduce(tmp_path / "model.json", direct) == 0
    assert reproduce(tmp_path / "model.json", [*through_b, "--case", "both"]) == 0  # it has the loads of every case
