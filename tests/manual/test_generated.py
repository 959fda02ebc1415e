"""The lists of messages and of features follow from the code, and every message has a code of its own."""

import re

import pytest

from tests.manual.generated import PAGES, declared, page_text
from tests.support import ROOT
from trussfe.messages import MessageKind


@pytest.mark.parametrize("name", PAGES)
def test_the_page_is_current(name):
    assert (ROOT / name).read_text(encoding="utf-8") == page_text(name), "run `make manual`"


def test_codes_are_plain_and_differ():
    codes = [kind.code for kind in declared(MessageKind)]
    assert [code for code in codes if codes.count(code) > 1] == []
    assert [code for code in codes if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", code)] == []


def test_no_released_code_is_lost():
    released = (ROOT / "tests/released/message-codes.txt").read_text().split()
    assert set(released) - {kind.code for kind in declared(MessageKind)} == set()
