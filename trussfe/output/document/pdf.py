"""A PDF, set by the user's own pdflatex."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from trussfe.errors import ModelError

PROGRAM = "pdflatex"
_NO_DATES = {"SOURCE_DATE_EPOCH": "0"}  # so that the same document gives the same bytes
_OTHER_WAY = "write a file that ends in .html, and print that to PDF from a browser"


def require_pdflatex(path: str) -> None:
    if shutil.which(PROGRAM) is None:
        raise ModelError(
            f"{path}: a PDF needs the program {PROGRAM}, which is not installed; install TeX Live, MiKTeX or MacTeX, "
            f"or {_OTHER_WAY}"
        )


def pdf_of(latex: str) -> bytes:
    """From a whole document, as the writer of LaTeX gives it."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "trussfe.tex")
        source.write_text(latex, encoding="utf-8")
        done = subprocess.run(
            [PROGRAM, "-no-shell-escape", "-interaction=nonstopmode", "-halt-on-error", source.name],
            cwd=folder,
            env=os.environ | _NO_DATES,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            check=False,
        )
        if done.returncode != 0:
            reasons = [line.removeprefix("! ") for line in done.stdout.splitlines() if line.startswith("! ")]
            reason = reasons[0].rstrip(".") if reasons else f"exit code {done.returncode}"
            raise ModelError(f"{PROGRAM} could not set the PDF ({reason}); {_OTHER_WAY}")
        return source.with_suffix(".pdf").read_bytes()
