"""A sheet can be followed with a calculator, in every format."""

import ast
import math
import operator
import re
import shutil
import subprocess
from itertools import pairwise

import pytest

import trussfe
from trussfe.output.document.blocks import Calculation, Document
from trussfe.output.document.formats import format_named
from trussfe.output.pages.calculation_sheet import sheets_page

CODES = ["EN 1993-1-1", "AISC 360 LRFD"]
HOSTILE = r"a_$<b>\x{}^"
SECTIONS = {
    HOSTILE: {"section": "HEB 200"},
    "girder": {"shape": "I", "h": 1.0, "b": 0.4, "tw": 0.008, "tf": 0.01},
    "haunch": {"section": "IPE 270", "h_end": 0.5},
    "channel": {"section": "UPN 200"},
    "tee": {"section": "WT7X15"},
    "angle": {"section": "L150x90x10"},
    "pair": {"section": "2L4X3-1/2X3/8 LLBB"},
    "box": {"section": "HSS12X8X3/16"},
    "tube": {"section": "CHS 244.5x10 hot"},
    "flat": {"shape": "rectangle", "b": 0.03, "h": 0.2},
    "rod": {"shape": "circle", "d": 0.07},
}
OPERATORS = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
FUNCTIONS = {"min": min, "max": max, "abs": abs, "sqrt": math.sqrt}
NUMBERS_ONLY = re.compile(r"(min|max|inf|[-+×/^√π|(),.e\d ])+")


def simple_beams():
    """One of each shape, bent both ways, and pushed in one case and pulled in another."""
    tables = {"type": "frame", "units": {"length": "m", "force": "kN"}, "defaults": {"material": "S355"}}
    tables |= {"nodes": {}, "members": {}, "supports": {}, "loads": []}
    for number, (name, section) in enumerate(SECTIONS.items()):
        start, end = f"S{number}", f"E{number}"
        tables["nodes"] |= {start: [0, number, 0], end: [3, number, 0]}
        tables["members"][name] = {"start": start, "end": end, "group": "beams", **section}
        tables["supports"] |= {start: {"fix": ["ux", "uy", "uz", "rx"]}, end: {"fix": ["uy", "uz", "rx"]}}
        tables["loads"] += [{"case": "push", "node": end, "fx": -40}, {"case": "pull", "node": end, "fx": 30}]
    tables["loads"] += [{"case": "push", "member": "beams", "wz": -3, "wy": 0.5}]
    tables["loads"] += [{"case": "pull", "member": "beams", "wz": 4}]
    return tables


@pytest.fixture(scope="module", params=CODES)
def blocks(request):
    design = trussfe.design(trussfe.load(simple_beams() | {"steel_code": request.param}))
    return list(sheets_page(design, list(SECTIONS)))


def written(blocks, name):
    return "".join(format_named(name).write(Document(blocks)))


def calculated(text):
    text = re.sub(r"(?<![\d)])\|([^|]*)\|", r"abs(\1)", text)
    for ours, pythons in {"×": "*", "^": "**", "√": "sqrt", "π": repr(math.pi), "inf": "1e999"}.items():
        text = text.replace(ours, pythons)
    return value_of(ast.parse(text, mode="eval").body)


def value_of(node):
    if isinstance(node, ast.Constant):
        return node.value
    if isinstance(node, ast.UnaryOp):
        return -value_of(node.operand)
    if isinstance(node, ast.Call):
        return FUNCTIONS[node.func.id](*map(value_of, node.args))
    return OPERATORS[type(node.op)](value_of(node.left), value_of(node.right))


def test_the_numbers_of_each_line_give_its_result(blocks):
    steps = [step for block in blocks if isinstance(block, Calculation) for step in block.steps]
    count = 0
    for step in steps:
        line = " ".join(step.lines)
        assert "nan" not in line
        _, *forms = line.split(" = ")
        for form, result in pairwise(forms):
            if NUMBERS_ONLY.fullmatch(form) and re.match(r"-?(\d[\d.e-]*|inf)( |$)(?![-+×/])", result):
                assert calculated(form) == pytest.approx(float(result.split()[0]), rel=2e-3, abs=1e-4), line
                count += 1
    assert count > 0.6 * len(steps) > 200  # the others only take a value over


def test_the_check_that_governs_comes_first(blocks):
    for sheet in written(blocks, "text").split("\nMember ")[1:]:
        before, working = sheet.split(": it governs")
        rows = before.split("Checks, worst first")[1].split("\n\n")[0].splitlines()[3:]
        worst = max(float(re.split(" {2,}", row)[2]) for row in rows)
        assert " = " not in before
        assert float(re.search(r"([\d.]+) [≤>] 1\n\n", working)[1]) == pytest.approx(worst, abs=6e-4, rel=1e-4)


def test_symbols_are_set_and_names_stay_text(blocks):
    html = written(blocks, "html")
    assert HOSTILE not in html and "a_$&lt;b&gt;" in html
    assert re.search(r"<sub>\w+,\w+</sub>", html) and "mm<sup>4</sup>" in html
    markdown = written(blocks, "markdown")
    assert re.search(r"_\{\\mathrm\{\w+,\w+\}\}", markdown) and r"\lambda" in markdown and r"\sqrt{" in markdown
    for text in html, markdown, written(blocks, "text"):
        assert not set(text) & set("⟨⟩⌈⌉")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_pdflatex_sets_every_sheet_within_the_page(blocks, tmp_path):
    (tmp_path / "sheets.tex").write_text(written(blocks, "latex"), encoding="utf-8")
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "-draftmode", "sheets.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace", timeout=100)
    assert done.returncode == 0, done.stdout[-1000:]
    assert "Overfull \\hbox" not in done.stdout
