"""When files make no model, the account of how each was read: one wrong guess explains many errors."""

import shlex

from trussfe.errors import ModelError, counted, printable
from trussfe.reading.tables.raw import RawTable, Unread
from trussfe.reading.tables.report import SCREENFUL


class ExplainedError(ModelError):
    """Its `problems` are the usual ones; its text begins with the account."""

    account: tuple[str, ...] = ()

    def __str__(self) -> str:
        return "\n".join([*self.account, *self.problems])


def with_account(error: ModelError, found: list[RawTable | Unread], paths: list[str]) -> ModelError:
    """The error, under a line for each table that was read and for each file that was not."""
    lines = [f"  {_described(item)}" for item in found[:SCREENFUL]]
    if len(found) > SCREENFUL:
        lines.append(f"  and {len(found) - SCREENFUL:,} more")
    files = shlex.join(paths) if 0 < len(paths) < 9 else "FILES"
    command = f"trussfe new --from {files} -o model.yaml"
    account = [
        "The files do not make a model. This is how they were read:",
        *lines,
        f"If that is wrong, say what they contain in the draft that this writes: {command}",
    ]
    explained = ExplainedError(*error.problems)
    explained.account = tuple(map(printable, account))
    return explained


def _described(item: RawTable | Unread) -> str:
    if isinstance(item, Unread):
        return f"{item.place}: not read, since {item.reason}"
    lines = item.lines
    place = lines[0] if len(lines) else f"{lines.file}:{lines.within}".rstrip(":")
    columns = f", with the columns {', '.join(item.fields)}" if item.fields else ""
    return f"{place}: {counted(len(lines), 'row')} of {item.kind}{columns}"
