import base64
import re
import shutil
from pathlib import Path

import pytest
import yaml

import trussfe
from tests.output.explain.problems import PORTAL, PROPPED, TWO_SPANS

needs_pdflatex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")


def drawings(page):
    """The text of each, by its title."""
    found = re.findall(r'<img alt="([^"]*)"[^>]*base64,([^"]*)"', page)
    return {title: base64.b64decode(source).decode() for title, source in found}


def test_a_web_page_has_the_model_and_the_diagrams(short):
    found = drawings(short(TWO_SPANS, "--format", "html").stdout)
    assert ">AB<" in found["Model and loads"]
    assert "27.6" in found["Bending moment Mz [kN·m]"]


def test_the_diagrams_are_those_of_the_method(short):
    """Kleinlogel's 38.5 is for members that do not stretch."""
    latex = short(PORTAL, "--by", "slope-deflection", "--format", "latex").stdout
    pictures = "".join(re.findall(r"\\begin\{picture\}.*?\\end\{picture\}", latex, re.DOTALL))
    labels = re.findall(r"([\d.]+)\}\}\}\n", pictures)
    assert "38.5" in labels and "38.4" not in labels and "38.37" not in labels


def test_symbols_are_not_drawn_as_their_sample_values(short):
    assert "9wL²/128" in drawings(short(PROPPED, "--format", "html").stdout)["Bending moment Mz"]


@needs_pdflatex
def test_a_pdf_is_a_pdf_whatever_the_names(short):
    model = TWO_SPANS.replace("AB", r"'a_%\b}'")
    done = short(model, "--by", "moment-distribution", "-o", "out.pdf")
    assert Path("out.pdf").read_bytes().startswith(b"%PDF-")
    assert "plain text" not in done.stderr


def test_a_pdf_says_what_it_needs(short, monkeypatch, tmp_path):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert "needs the program pdflatex" in short(TWO_SPANS, "-o", "out.pdf", code=2).stderr
    assert not Path("out.pdf").exists()


@pytest.mark.parametrize(("moments", "side"), [("tension-side", -1), ("sagging-up", 1)])
def test_a_sagging_moment_is_drawn_on_the_side_that_is_asked_for(moments, side):
    model = trussfe.load(yaml.safe_load(TWO_SPANS))
    figure = trussfe.plot(model, views="moment", moments=moments)
    heights = {text.get_text(): text.get_position()[1] for axes in figure.axes for text in axes.texts}
    assert side * (heights["27.61"] - heights["−39"]) > 0
    assert ("compression side" in trussfe.explain(model, moments=moments).render("latex")) == (side == 1)
