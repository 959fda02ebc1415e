"""The static analysis that a model asks for. Each is imported only when it is needed, to start quickly."""

from trussfe.analysis.critical.screen import may_be_near
from trussfe.analysis.statics.linear import solve_cases, solve_system
from trussfe.analysis.statics.solution import Solution, is_one_sided
from trussfe.analysis.statics.solver import Solver
from trussfe.numerics.factor import Factoriser
from trussfe.progress import stage
from trussfe.system.assembly import System


def analyse(system: System, method: str, second_order: bool) -> Solution:
    if not (second_order or is_one_sided(system.model)):
        return solve_system(system, method)
    from trussfe.analysis.nonlinear.cases import solve_separately

    solver = Solver(system, method, len(system.model.loads.cases))
    solver.factoriser = Factoriser()
    return solve_separately(solve_cases(solver), second_order)


def guarded(solution: Solution) -> Solution:
    """With a note or a warning if a first-order analysis is near its critical load, or past it."""
    if solution.by_statics or solution.second_order:
        return solution
    stage("looking for buckling")
    if not may_be_near(solution):
        return solution
    from trussfe.analysis.critical.guard import with_buckling_messages

    return with_buckling_messages(solution)
