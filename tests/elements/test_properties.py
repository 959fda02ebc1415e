"""What every element must satisfy, whatever its section and its ends."""

from dataclasses import replace

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tests.elements.samples import SECTIONS, Member, plain, rule, sample_system
from trussfe.analysis.moving.direct import unloaded
from trussfe.elements.actions import ACTIONS, AXIAL_FORCE, PLANES, TORQUE
from trussfe.elements.deformations import Deformations
from trussfe.elements.element import Stretches
from trussfe.elements.geometry import to_local
from trussfe.elements.prismatic import Prismatic
from trussfe.elements.span_loads import balancing_matrices
from trussfe.numerics.piecewise import derivative, evaluate
from trussfe.system.assembly import System
from trussfe.system.continuous.mesh import Waves, cut_at, mesh_for
from trussfe.system.continuous.space import Space
from trussfe.system.continuous.strips import ACROSS, strips_of
from trussfe.system.member_lines import MemberLines

CLOSE = {"rtol": 1e-10, "atol": 1e-12}


@pytest.fixture(scope="module", params=SECTIONS)
def system(request):
    return sample_system(request.param, seed=SECTIONS.index(request.param))


@pytest.fixture(scope="module")
def members(system):
    return [Member(system, number) for number in system.geometry.beams]


@pytest.fixture(scope="module")
def movements(system):
    return np.random.default_rng(1).normal(scale=0.01, size=len(system.free))


def lines_under(system, movements, factor):
    """With the loads times this factor."""
    forces = system.k[:, None] * system.B.times(movements[:, None])
    ends = system.deformations.end_forces(forces)[0] + factor * system.fixed_end_forces[0]
    return MemberLines(system, np.array([factor]), ends[:, 0], movements), ends


def along(lines, name, members, x, slope=False):
    pieces = lines.pieces.at(members, x)
    polynomial = lines.polynomial(name)[:, pieces]
    length = lines.pieces.length[pieces]
    return evaluate(derivative(polynomial) / length if slope else polynomial, (x - lines.pieces.start[pieces]) / length)


def unit_end_forces(deformations, member):
    """A member's rows, and the end forces under a unit force in each."""
    rows = np.flatnonzero(deformations.member == member)
    return rows, deformations.end_forces(np.eye(len(deformations.member))[:, rows])[:, member]


def assert_rows_invert_the_flexibility(deformations, member):
    rows, forces = unit_end_forces(deformations, member.number)
    flexibility = [[member.work(real, virtual) for real in forces] for virtual in forces]
    assert_allclose(deformations.stiffness()[rows, None] * flexibility, np.eye(len(rows)), **CLOSE)


def test_flexibilities_are_integrals_of_the_rigidity(system, members):
    element = system.element
    real, virtual = np.random.default_rng(2).normal(size=(2, 2))
    for member in members:
        own = np.array([member.number])
        integrals = 1 / member.rigidity @ member.dx
        for action in AXIAL_FORCE, TORQUE:
            assert_allclose(element.axial_stiffness(action, own), 1 / integrals[action.dof], **CLOSE)
        for action in AXIAL_FORCE, TORQUE, *(plane.shear for plane in PLANES):
            assert_allclose(element.shear_flexibility(action, own), integrals[action.dof] / member.length**2, **CLOSE)
        share = member.x / member.length
        M, m = (end * share - start * (1 - share) for start, end in (real, virtual))
        for plane in PLANES:
            weights = member.dx / member.rigidity[plane.rotation]
            assert_allclose(element.bending_flexibility(plane, own, real, virtual), M * m @ weights, **CLOSE)
            assert_allclose(element.bending_stiffness(plane, own, real), 1 / (M * M @ weights), **CLOSE)


def test_what_is_said_of_a_whole_member_holds_along_it(system, members):
    element = system.element
    for member in members:
        own = np.array([member.number])
        for action in ACTIONS:
            assert element.least_rigidity(action, own) <= member.rigidity[action.dof].min()
            if element.is_symmetric(own):
                mirrored = element.rigidity_at(action, member.repeated, member.length - member.x)
                assert_allclose(mirrored, member.rigidity[action.dof], **CLOSE)
        weight = element.weight_at(member.repeated, member.x) @ member.dx
        assert_allclose(element.mean_weights()[own] * member.length, weight, **CLOSE)


def test_rows_do_no_work_on_each_other_and_k_is_their_stiffness(system, members):
    for member in members:
        assert_rows_invert_the_flexibility(system.deformations, member)


def test_rigid_movements_give_no_force(system):
    shift, turn = np.random.default_rng(3).normal(size=(2, 3))
    points = system.model.nodes.coordinates
    rigid = np.hstack([shift + np.cross(turn, points), np.broadcast_to(turn, points.shape)])
    assert_allclose(system.B.times(rigid.reshape(-1, 1)), 0, **CLOSE)


def test_end_forces_of_unloaded_members_balance(system, members, movements):
    _, ends = lines_under(system, movements, 0.0)
    assert_allclose(np.einsum("meij,mj->mei", balancing_matrices(system.geometry), ends[:, 0]), ends, **CLOSE)
    for member, (start, end) in zip(members, ends, strict=True):
        assert_allclose(member.carried(start, np.array([member.length]), loaded=False)[:, 0], -end, **CLOSE)


def test_fixed_end_forces_balance_the_loads_and_respect_releases(system, members):
    for member, (start, end) in zip(members, system.fixed_end_forces[0], strict=True):
        assert_allclose(member.carried(start, np.array([member.length]), loaded=True)[:, 0], -end, **CLOSE)
    assert_allclose(system.fixed_end_forces[0][system.model.members.releases], 0, **CLOSE)


def test_fixed_end_forces_leave_no_deformation(system, members):
    for member, held in zip(members, system.fixed_end_forces[0], strict=True):
        _, forces = unit_end_forces(system.deformations, member.number)
        assert_allclose([member.work(held, virtual, loaded=True) for virtual in forces], 0, **CLOSE)


def test_lines_meet_the_end_movements(system, movements):
    lines, ends = lines_under(system, movements, 1.0)
    table = system.model.members
    expected = to_local(system.geometry.beam_axes, movements.reshape(-1, 6)[table.ends].reshape(-1, 12))
    expected = expected.reshape(-1, 2, 6)
    for plane in PLANES:
        expected[:, :, plane.rotation] -= ends[:, :, plane.rotation] / table.end_springs[:, :, plane.spring_column]
    for dof, name in enumerate(["dx", "dy", "dz", "rx", "ry", "rz"]):
        line = lines.polynomial(name)
        found = np.column_stack([line[0, lines.pieces.first], lines.pieces.at_ends(line)])
        is_joined = ~table.releases[:, :, dof]
        if name == "rx":  # a member with a pin at each end is free to spin
            is_joined &= ~table.releases[:, :, 4:].all(axis=(1, 2))[:, None]
        assert_allclose(found[is_joined], expected[:, :, dof][is_joined], err_msg=name, **CLOSE)


def test_lines_follow_from_statics_and_the_rigidity(system, members, movements):
    lines, ends = lines_under(system, movements, 1.0)
    signs = np.array([-1, 1, 1, -1, 1, -1])[:, None]  # from a resultant to the internal action
    for member in members:
        where = member.repeated, member.x
        actions = signs * member.carried(ends[member.number, 0], member.x, loaded=True)
        assert_allclose([along(lines, action.name, *where) for action in ACTIONS], actions, **CLOSE)
        strains = actions / member.rigidity
        assert_allclose(along(lines, "dx", *where, slope=True), strains[AXIAL_FORCE.dof], **CLOSE)
        assert_allclose(along(lines, "rx", *where, slope=True), strains[TORQUE.dof], **CLOSE)
        for plane in PLANES:
            curvature = plane.slope * along(lines, f"r{plane.about}", *where, slope=True)
            assert_allclose(curvature, strains[plane.rotation], **CLOSE)
            turn = plane.slope * along(lines, f"r{plane.about}", *where)
            slope = along(lines, f"d{plane.across}", *where, slope=True)
            assert_allclose(turn - slope, strains[plane.translation], **CLOSE)


def test_stresses_use_the_section_at_each_point_and_no_extreme_is_missed(system, movements):
    lines, _ = lines_under(system, movements, 1.0)
    pieces = lines.pieces
    polynomials = [lines.polynomial(name) for name in ("N", "Mz", "My")]
    fibres = system.element.fibres(Stretches(pieces.member, pieces.start, pieces.length), *polynomials)
    least, greatest = fibres.at(fibres.candidates())
    low, high = fibres.bounds()
    assert (low - 1e-9 <= least).all()
    assert (greatest <= high + 1e-9).all()
    for place in np.linspace(0, 1, 41):
        places = np.full(len(pieces.member), place)
        section = system.element.section_at(pieces.member, pieces.start + places * pieces.length)
        N, Mz, My = (evaluate(polynomial, places) for polynomial in polynomials)
        z, y = np.abs(Mz) / section.Wz, np.abs(My) / section.Wy
        bending = np.where(section.is_round, np.hypot(z, y), z + y)
        expected = N / section.area - bending, N / section.area + bending
        assert_allclose(fibres.at(places), expected, **CLOSE)
        assert (least.min(axis=0) <= expected[0] + 1e-9).all()
        assert (greatest.max(axis=0) >= expected[1] - 1e-9).all()


def test_euler_loads_agree_with_the_method_of_ritz(system, members):
    for member in members:
        waves = np.arange(1, 9)[:, None] * np.pi / member.length
        shapes = np.sin(waves * member.x) / (waves * np.sqrt(member.length / 2))  # with orthonormal slopes
        found = system.element.euler_loads(np.array([member.number]))[:, 0]
        for plane in PLANES:
            flexibility = shapes * member.dx / member.rigidity[plane.rotation] @ shapes.T
            assert_allclose(found[plane.number], 1 / np.linalg.eigvalsh(flexibility)[-1], rtol=1e-6)
        assert system.element.weakest_euler_loads(np.array([member.number])) == found.min()


@pytest.fixture(scope="module")
def space(system):
    """With each member in two unequal pieces. A tapered one has more, as its lines are no polynomials."""
    beams = system.geometry.beams
    strips = strips_of(system, beams, ACROSS)
    shares = np.where(system.element.is_symmetric(beams), 0.3, [[0.15], [0.3], [0.5], [0.65], [0.85]])
    pieces = cut_at(system, np.tile(beams, len(shares)), (shares * system.geometry.flexible_lengths).ravel())
    no_waves = Waves(*np.zeros((2, len(strips.member))))
    return Space(system, strips, mesh_for(system.element, strips, pieces, no_waves, least_order=8), slopes=False)


def test_end_shapes_are_the_lines_of_the_linear_analysis(system, space, movements):
    lines, _ = lines_under(system, movements, 0.0)
    found = space.sampled(np.pad(movements, (0, space.size - space.columns))[:, None])[:, 0]
    for plane in PLANES:
        own = space.strips.direction[space.points.strip] == plane.translation
        assert_allclose(found[own], along(lines, f"d{plane.across}", space.member[own], space.x[own]), **CLOSE)


def test_internal_shapes_leave_the_joints_still(space):
    internal = np.eye(space.size)[:, space.columns :]
    at_ends = space.curves(internal, np.array([0.0, 1.0]))
    assert_allclose(at_ends[~space.strips.released[:, 0::2]], 0, **CLOSE)


def test_internal_shapes_have_a_stiffness_of_one(system, space):
    """So their amplitudes under a load are its work on them, and they then give the line of the held member."""
    count = system.geometry.member_count
    cuts = 0.3 * system.geometry.flexible_lengths
    model = system.model
    points = replace(
        model.loads.points,
        member=np.arange(count),
        at=cuts,
        values=np.tile([0.0, 1, 1, 0, 0, 0], (count, 1)),
        local=np.ones(count, dtype=bool),
    )
    bare = unloaded(model, ["point"])
    loaded = System(replace(bare, loads=replace(bare.loads, points=points)))
    lines, _ = lines_under(loaded, np.zeros(space.columns), 1.0)

    amplitudes = space.curves(np.eye(space.size), np.array([0.3]))[:, 0].sum(axis=0)
    amplitudes[: space.columns] = 0
    found = space.sampled(amplitudes[:, None])[:, 0]
    for plane in PLANES:
        own = space.strips.direction[space.points.strip] == plane.translation
        assert_allclose(found[own], along(lines, f"d{plane.across}", space.member[own], space.x[own]), **CLOSE)


class StifferAtTheEnd(Prismatic):
    """Just enough of an element that is not symmetric to make rows from."""

    def rigidity_at(self, action, members, x):
        rigidity = super().rigidity_at(action, members, x)
        if action in [plane.moment for plane in PLANES]:
            return rigidity * (1 + x / self.geometry.flexible_lengths[members]) ** 3
        return rigidity

    def is_symmetric(self, members):
        return np.zeros(len(members), dtype=bool)

    def bending_flexibility(self, plane, members, real, virtual):
        shares, weights = (column[:, None] for column in rule(0, 1))
        lengths = self.geometry.flexible_lengths[members]
        M, m = (ends[..., 1] * shares - ends[..., 0] * (1 - shares) for ends in (real, virtual))
        return (M * m / self.rigidity_at(plane.moment, members, shares * lengths) * weights).sum(axis=0) * lengths


def test_rows_need_no_symmetric_member():
    system = sample_system(plain, seed=7)
    element = StifferAtTheEnd(system.geometry)
    deformations = Deformations(element)
    for number in system.geometry.beams:
        assert_rows_invert_the_flexibility(deformations, Member(system, number, element))
