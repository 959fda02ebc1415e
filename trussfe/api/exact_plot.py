"""What a figure with exact labels is drawn from."""

from collections.abc import Sequence

import numpy as np

from trussfe.errors import MechanismError, ModelError, listed
from trussfe.messages import Messages
from trussfe.model import Model
from trussfe.output.figures import EXACT_VIEWS, ONLY_MODEL_DRAWN
from trussfe.output.figures.formulas import Formulas
from trussfe.results.exact.results import ExactResults
from trussfe.results.results import Results
from trussfe.studies.exact import exact_messages, exact_problem, respond


def at_samples(
    subject: Model | ExactResults, views: Sequence[str], messages: Messages
) -> tuple[Model | Results, Formulas]:
    """The results at the sample values, or the model alone, and the formulas for its labels. Needs a `time_limit`."""
    for view in views:
        if view not in EXACT_VIEWS:
            raise ModelError(
                f"the view {view} cannot be labelled with formulas; leave it out, or {_way_to_numbers(subject)}"
            )
    if isinstance(subject, ExactResults):
        messages.extend(subject.messages)
        return subject.response.floats, Formulas(subject.response.system, subject.response)
    if subject.varying.cases:
        place, cause = subject.varying.first_cause
        raise ModelError(f"{place}: {cause} cannot be drawn with symbols; remove it, or {_way_to_numbers(subject)}")

    system = exact_problem(subject, every_symbol=False).system
    unsolved = system.floats.model, Formulas(system)
    if list(views) == ["model"]:
        return unsolved
    try:
        response = respond(system)
    except MechanismError:
        if views:
            raise
        advice = f"to see how it moves, {_way_to_numbers(subject)}"
        messages.add(ONLY_MODEL_DRAWN, f"only the model is drawn, as it is a mechanism; {advice}")
        return unsolved
    except ModelError as error:
        if views or not np.isnan(system.floats.k).any():
            raise
        for problem in error.problems:
            messages.add(ONLY_MODEL_DRAWN, f"only the model is drawn, as it cannot be solved: {problem}")
        return unsolved
    messages.extend(exact_messages(response, None))
    return response.floats, Formulas(system, response)


def _way_to_numbers(subject: Model | ExactResults) -> str:
    if isinstance(subject, ExactResults):
        return "draw results that are in numbers"
    return f"give a value to {listed(list(subject.unvalued))} with --set"
