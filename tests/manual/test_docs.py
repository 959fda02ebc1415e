"""The manual's code runs, and prints what the manual says."""

import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from tests.support import EXAMPLES, ROOT, run

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
GUIDES = sorted([*ROOT.glob("docs/tutorials/*.md"), *ROOT.glob("docs/how-to/*.md")])


def blocks(language, *names):
    texts = ((ROOT / name).read_text(encoding="utf-8") for name in names)
    return [block for text in texts for block in re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)]


@pytest.fixture
def shell(tmp_path):
    shutil.copytree(EXAMPLES, tmp_path / "examples")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "GITHUB_STEP_SUMMARY": "summary.md"}

    def output_of(script):
        if "jq" in script and not shutil.which("jq"):
            pytest.skip("jq is not installed")
        command = ["bash", "-euo", "pipefail", "-c", script]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True, timeout=120)

    return output_of


@pytest.mark.slow
@pytest.mark.parametrize("page", GUIDES, ids=lambda page: page.name)
def test_guide_prints_what_it_says(page, shell, tmp_path):
    """A YAML block that begins with a file's name is saved under it; then the shell blocks run in order.

    A command must succeed, unless the next line gives its exit code.
    """
    for model in blocks("yaml", page):
        if name := re.match(r"# ([\w-]+\.yaml)\n", model):
            (tmp_path / name[1]).write_text(model, encoding="utf-8")
    steps = "".join(blocks("sh", page))
    steps = re.sub(r"(.*)\n# exits (\d+)\n", r"code=0; \1 || code=$?; test $code = \2\n", steps)
    promised = set(re.findall(r"# prints (.*)", steps))
    assert promised and promised - set(shell(steps).splitlines()) == set()


def test_github_actions_step(shell, tmp_path):
    shell(yaml.safe_load(blocks("yaml", "docs/how-to/pipelines.md")[-1])[-1]["run"])
    assert "| stress" in (tmp_path / "summary.md").read_text() and (tmp_path / "limits.xml").exists()


@pytest.mark.parametrize("session", blocks("console", *PAGES), ids=lambda text: text.split()[2])
def test_console_session(session, monkeypatch):
    monkeypatch.chdir(ROOT)
    command, *shown = session.splitlines()
    printed = run(*shlex.split(command)[2:]).stdout.splitlines()
    assert [line for line in shown if line != "..." and line not in printed] == []


def test_python_page(shell):
    assert "indeterminate" in shell(f"python -c {shlex.quote(''.join(blocks('python', 'docs/python.md')))}")


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        linked = page.parent / target if target else page
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", linked.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]
