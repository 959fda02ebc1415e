"""The method of joints, written out a joint at a time."""

from collections.abc import Iterator

import numpy as np

from trussfe.errors import counted
from trussfe.model import Ints
from trussfe.output.document.blocks import Block, Heading, Listing, Matrix, MatrixEquation
from trussfe.output.document.prose import Prose, in_words, joined, say
from trussfe.output.explain.steps.formulas import equal, products, sum_of
from trussfe.output.explain.steps.labels import Labels, label, pick, prime
from trussfe.output.explain.steps.tables import table
from trussfe.output.pages.sheets import sense
from trussfe.results.working.joints import JointStep, MethodOfJoints, ZeroForce
from trussfe.results.working.matrices import Working

_SUMS = ("ΣF_x", "ΣF_y", "ΣF_z", "ΣM_x", "ΣM_y", "ΣM_z")  # by the axis of an equation


def counting(working: Working, labels: Labels) -> Iterator[Block]:
    bars = len(working.members)
    joints = len(working.nodes)
    size = working.model.dimension
    reactions = size * joints - bars
    yield say(
        f"There are {counted(bars, 'bar force')} and {counted(reactions, 'reaction')}, and the "
        f"{joints} joints give {counted(size, 'equation')} each: ${bars} + {reactions} = {size} × {joints}$. "
        "The truss is also stable, so it is statically determinate."
    )
    yield say(
        "Take every bar force $N$ as a tension, which pulls its joint towards the bar's other end, along its direction "
        "cosines. A negative answer is then a compression. $R_x(A)$ would be the reaction along x at node A."
    )
    if labels.inclined.any():
        yield say("A prime marks the axes of an inclined support.")


class JointsPage:
    """The steps of one case. Its forces are numbered as in the method: the bars', and then the reactions."""

    def __init__(self, method: MethodOfJoints, labels: Labels, is_unit_load: bool = False) -> None:
        working = method.working
        force, reaction = ("n", "r") if is_unit_load else ("N", "R")
        self.method = method
        self._joints = pick(labels.nodes, working.nodes)
        self._bars = labels.members
        self._in_space = working.model.dimension == 3
        self._symbols = [say(force + "_{}", bar) for bar in self._bars]
        self._labels: list[str] = [label(force, bar) for bar in self._bars]
        for column in method.supported:
            joint, axis = divmod(column, working.model.dimension)
            mark = prime(labels.inclined[column])
            self._symbols.append(say(f"{reaction}{mark}_{'xyz'[axis]}({{}})", self._joints[joint]))
            self._labels.append(label(f"f{'xyz'[axis]}{mark}", self._joints[joint]))

    def loads(self) -> Iterator[Block]:
        loads = self.method.loads
        loaded = (loads != 0).any(axis=1)
        if loaded.any():
            columns = dict(zip(("fx", "fy", "fz"), loads[loaded].T, strict=False))
            yield table("Loads on the joints, in global axes", {"node": pick(self._joints, loaded), **columns})
        else:
            yield say("No load acts on the joints.")

    def zero_forces(self) -> Iterator[Block]:
        if self.method.zero_forces:
            yield say("These bars can be seen to carry nothing, before any sum is done. Each is then left out.")
            yield Listing([self._reason(found) for found in self.method.zero_forces])

    def stages(self) -> Iterator[Block]:
        for stage in self.method.stages:
            yield from self._opening(stage)
            if stage.kind == "rest":
                yield self._together(stage)
            else:
                yield Listing([self._equation(stage, row) for row in range(len(stage.axes))])
            if len(stage.found):
                yield say("So {}.", in_words(map(self._answer, stage.found.tolist())))

    def _reason(self, found: ZeroForce) -> Prose:
        bars = in_words(pick(self._bars, found.bars))
        joint = self._joints[found.joint]
        if len(found.others):
            line = self._line_or_plane(found.bars)
            return say(
                f"{{}}: all else that acts at joint {{}} ({{}}) lies in one {line}, so nothing could balance a force "
                f"across that {line}.",
                bars,
                joint,
                self._others(found.others),
            )
        if len(found.bars) == 1:
            return say("{}: joint {} has no load, and this is the only bar left there.", bars, joint)
        apart = "in line" if len(found.bars) == 2 else "in one plane"
        return say(f"{{}}: joint {{}} has no load and only these bars, and they are not {apart}.", bars, joint)

    def _others(self, forces: Ints) -> Prose:
        """These forces in words. The load is numbered after all the unknowns."""
        is_bar = forces < self.method.bars
        is_load = forces >= self.method.unknowns
        words = pick(self._bars, forces[is_bar])
        if (~is_bar & ~is_load).any():
            words.append("the reaction")
        if is_load.any():
            words.append("the load")
        return in_words(words)

    def _line_or_plane(self, found: Ints) -> str:
        """What the other forces at a joint lie in, if resolving across them gives these."""
        return "plane" if self._in_space and len(found) == 1 else "line"

    def _opening(self, stage: JointStep) -> Iterator[Block]:
        joint = self._joints[stage.joints[0]]
        if stage.kind == "whole":
            yield Heading("The whole truss", 3)
            reason = say(
                "The joints alone would leave too many unknowns, so take the truss as one body. Only the loads and the "
                "reactions act on it."
            )
            if any(_is_moment(axis) for axis in stage.axes):
                reason = say("{} Moments are about node {}.", reason, joint)
            yield reason
        elif stage.kind == "rest":
            yield Heading("The other joints, together", 3)
            yield say(
                "Every joint that is left has too many unknown forces to give any of them, and the truss as one body "
                f"gives no more. So the last {len(stage.found)} forces must be found together, from as many "
                "equations of those joints. The known forces are on the right-hand side."
            )
        elif stage.kind == "check":
            yield Heading(f"Check at joint {joint}", 3)
            yield say("Every force here is now known, and they balance.")
        elif stage.kind == "across":
            yield Heading(f"Joint {joint}, in part", 3)
            line = self._line_or_plane(stage.found)
            others = np.setdiff1d(self.method.acting(stage.joints[0], stage.known), stage.found)
            yield say(
                f"This joint has too many unknowns to give them all. But {{}} lie in one {line}, so resolving across "
                "it leaves them out.",
                self._named(others),
            )
        else:
            yield Heading(f"Joint {joint}", 3)
            unknown = np.flatnonzero(~stage.known & (stage.equations != 0).any(axis=0))
            yield say("The unknown is {}." if len(unknown) == 1 else "The unknowns are {}.", self._named(unknown))

    def _named(self, forces: Ints) -> Prose:
        return in_words(say("${}$", self._symbols[force]) for force in forces)

    def _equation(self, stage: JointStep, row: int) -> Prose:
        coefficients = stage.equations[row]
        values = self.method.values
        terms = [(coefficients[force], self._symbols[force]) for force in np.flatnonzero(~stage.known)]
        left = sum_of([*terms, *products(coefficients[stage.known], values[stage.known])])
        if stage.directions is not None:
            return say("along $({})$: $ΣF = {} = 0$", joined(", ", stage.directions[row]), left)
        axis = stage.axes[row]
        name = "ΣM" if _is_moment(axis) and not self._in_space else _SUMS[axis]
        return say(f"${name} = {{}}$", equal(left, 0))

    def _together(self, stage: JointStep) -> MatrixEquation:
        rows: list[str] = [
            label(f"f{'xyz'[axis]}", self._joints[joint]) for joint, axis in zip(stage.joints, stage.axes, strict=True)
        ]
        matrix = Matrix("Equilibrium", stage.equations[:, stage.found], rows, pick(self._labels, stage.found))
        return MatrixEquation(matrix, self.method.right_side(stage))

    def _answer(self, force: int) -> Prose:
        value = self.method.values[force]
        answer = say("${} = {}$", self._symbols[force], value)
        if force >= self.method.bars:
            return answer
        return say("{} ({})", answer, "the other forces balance without it" if value == 0 else sense(value))


def _is_moment(axis: int) -> bool:
    return _SUMS[axis].startswith("ΣM")
