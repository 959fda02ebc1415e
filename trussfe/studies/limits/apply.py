"""From a solution to its results, with the model's limits checked."""

from trussfe.analysis.statics.solution import Solution
from trussfe.progress import stage
from trussfe.results.limit_check import LimitCheck, LimitUse
from trussfe.results.results import Results


def with_limits(solution: Solution, strict: bool = False) -> Results:
    """A limit that cannot be worked out is marked as not checked.

    `strict` is for the trials of a search: such a limit raises its error, and no messages are worked out.
    """
    results = Results(solution)
    if results.model.varying.earthquakes and not strict:
        _ = results.varying.seismic  # a model that cannot be shaken is refused before anything is shown
    if results.beam_ids and results.model.members.shapes and not strict:
        from trussfe.studies.tipping import tipping_warnings

        results.further_checks.append(tipping_warnings)
    if not results.model.limits:
        return results
    # Most models have no limits, and start sooner without these.
    from trussfe.studies.limits.bar_bending import bar_bending_messages
    from trussfe.studies.limits.check import check_limits
    from trussfe.studies.limits.girders import girder_warnings
    from trussfe.studies.limits.struts import buckling_length_messages

    stage("checking limits")
    results.limits, results.limit_uses = check_limits(results, strict, only_worst=True)
    if results.model.varying.moving and results.beam_ids:
        results.find_limit_uses = _uses_of_every_member
    if strict:
        if results.steel_designs:
            from trussfe.studies.limits.utilisation import require_full_checks

            require_full_checks(results)
        return results
    _withhold_passes(results)
    messages = [*girder_warnings(results), *buckling_length_messages(results), *bar_bending_messages(results)]
    if results.steel_designs:
        from trussfe.studies.limits.utilisation import utilisation_messages

        messages += utilisation_messages(results)
    if messages:  # the others are not worked out until they are needed
        results.messages.extend(messages)
    return results


def _uses_of_every_member(results: Results) -> list[LimitUse]:
    from trussfe.studies.limits.check import check_limits

    kept = {use.number for use in results.limit_uses}
    _, uses = check_limits(results, strict=False)
    return [use for use in uses if use.number in kept]


def _withhold_passes(results: Results) -> None:
    """Marks the limits that are met only by values which are not the true ones. A broken limit stays broken."""
    from trussfe.studies.limits.bar_bending import unknown_bending
    from trussfe.studies.limits.collapse import with_collapse

    for number, limit in enumerate(results.model.limits):
        check = results.limits[number]
        reason = unknown_bending(results, limit) if check.ok else ""
        if reason:
            results.limits[number] = LimitCheck.failed(limit, reason)
            results.limit_uses = [use for use in results.limit_uses if use.number != number]
        else:
            results.limits[number] = with_collapse(results, limit, check)
