"""Problems and messages keep their places as records."""

import pytest

from trussfe import ModelError
from trussfe.messages import MessageKind, Place
from trussfe.reading.tables.report import Report, refusal


def test_problems_are_listed_by_line_whatever_the_file_is_called():
    report = Report()
    report.error(Place("a: b.csv", 10), "second")
    report.error(Place("c.xlsx", 9, "Nodes!B"), "third")
    report.error(Place("c.xlsx", 2, "Loads!A"), "fourth")
    report.keep(refusal(Place("a: b.csv", 9), "first"))
    with pytest.raises(ModelError) as caught:
        report.raise_problems()
    expected = ("a: b.csv:9: first", "a: b.csv:10: second", "c.xlsx:Nodes!B9: third", "c.xlsx:Loads!A2: fourth")
    assert caught.value.problems == expected and report.incomplete


def test_message_shows_control_characters():
    report = Report()
    report.add(MessageKind("odd", "note", "Something is odd."), Place("a\n.csv", 3), "the id '\x1b' is odd")
    (note,) = report.messages.notes
    assert (note.code, note.place, note.text) == ("odd", "a\\n.csv:3", "the id '\\x1b' is odd")
