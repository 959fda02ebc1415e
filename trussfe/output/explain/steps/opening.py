"""What a worked solution says before its first step."""

from collections.abc import Iterator

from trussfe.analysis.stability.verdict import Stability
from trussfe.errors import named
from trussfe.model import Model
from trussfe.output.document.blocks import Block, Heading
from trussfe.output.document.numerals import formula, number
from trussfe.output.document.prose import Prose, in_words, joined, say
from trussfe.output.pages.sentences import model_summary, signs
from trussfe.results.working.matrices import Working
from trussfe.results.working.response import FloatOrExactResults
from trussfe.studies.working import linear_only_warnings


def opening(typed: Model, working: Working, outcome: "FloatOrExactResults | Stability") -> Iterator[Block]:
    model = working.model
    yield Heading(model.title or "Worked solution", 1)
    summary = model_summary(model)
    if not working.whole:
        members = [model.members.ids[member] for member in working.members]
        summary += f" This is the working for {named('member', members)} only."
    yield say("{}", summary)
    for warning in linear_only_warnings(typed):
        yield say("Warning: {}.", warning)
    yield say("{}. {} Signs: {}.", _units(model), _precision(working), signs(model, bends=model.type != "truss"))
    if working.by_statics:
        yield say("The model lacks stiffnesses, so there is no $K$ and there are no displacements: this is statics.")
    elif not isinstance(outcome, Stability):
        for note in outcome.notes:  # such as why the equations of redundant rigid members have one answer
            yield say("Note: {}.", note)


def short_opening(
    typed: Model, working: Working, outcome: "FloatOrExactResults | Stability | None", clockwise: bool
) -> Iterator[Block]:
    """`clockwise` if that is the positive sense of the end moments and rotations in the steps."""
    model = working.model
    yield Heading(model.title or "Worked solution", 1)
    units = [model.units.labels[name] for name in ("force", "length") if name in model.units.labels]
    if model.type != "truss":
        units.append("radians")
    rules = signs(model, bends=model.type != "truss")
    if clockwise:
        rules = rules.replace("anticlockwise is positive", "end moments and rotations are positive clockwise")
    sentences = [say("Signs: {}.", rules)]
    if units and units != ["radians"]:
        sentences.append(say("The working is in {}.", in_words(units)))
    if working.is_exact:
        sentences.append(_precision(working))
    yield joined(" ", sentences)
    for warning in linear_only_warnings(typed):
        yield say("Warning: {}.", warning)
    if outcome is not None and not isinstance(outcome, Stability):
        for note in outcome.notes:
            yield say("Note: {}.", note)


def _units(model: Model) -> str:
    labels = model.units.labels
    used = []
    if "length" in labels:
        used.append(f"lengths and displacements in {labels['length']}")
    if "force" in labels:
        used.append(f"forces in {labels['force']}")
    if used:
        sentence = f"The working has {', '.join(used)}, and all else in what follows from those"
    else:
        sentence = "Units are as in the model, which names none"
    if model.type != "truss":
        sentence += "; rotations are in radians"
    return sentence


def _precision(working: Working) -> Prose:
    if not working.is_exact:
        return say("Numbers are rounded to six figures.")
    from trussfe.numerics.exact.writing import inequality

    field = working.exact.field
    if not field.symbols:
        return say("The values are exact.")
    validity = say("positive {}", in_words(map(number, field.symbols.values())))
    if field.assumed:
        conditions = [formula(written.text, written.tex) for written in map(inequality, field.assumed)]
        validity = say("{}, where {}", validity, in_words(conditions))
    return say(
        "The values are exact, for {}. A general formula has letters of its own, which need not be these.", validity
    )
