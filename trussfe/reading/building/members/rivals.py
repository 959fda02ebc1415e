"""Some columns are two ways to say one thing, as I and EI are. This decides which of them governs each member."""

from typing import Any

import numpy as np

from trussfe.messages import MessageKind
from trussfe.model import Bools
from trussfe.model.properties import PROPERTIES
from trussfe.model.rigidities import (
    BENDING_Y,
    BENDING_Z,
    DIRECT_RIGIDITIES,
    SHEAR_Y,
    SHEAR_Z,
    TORSION,
    Rigidity,
    shear_modulus,
)
from trussfe.reading.building.members.properties import ABSENT, MemberProperties

RIGID_OVERRIDDEN = MessageKind(
    "rigid-overridden", "warning", "A member's own property wins over a shared `rigid`, so that member deforms."
)
NO_SHEAR_AREA = MessageKind(
    "no-shear-area", "warning", "`shear_deformation` is on, but a bending member has no shear area."
)


def governing_properties(properties: MemberProperties, is_bar: Bools, is_rigid: Bools) -> dict[str, Any]:
    """What `rigidities` takes: the properties that the model gives, with NaN wherever one loses to a rival."""
    bends = ~is_bar & ~is_rigid
    rivals = _Rivals(properties, bends)
    rivals.settle_axial()
    rivals.settle_bending()
    rivals.settle_torsion_and_shear()
    if np.count_nonzero(is_rigid):
        rivals.make_rigid(is_rigid)
    return rivals.governing


class _Rivals:
    """The lower level wins, and a tie is refused. `rigidities` prefers a direct value, so a beaten one is blanked."""

    def __init__(self, properties: MemberProperties, bends: Bools) -> None:
        self.properties = properties
        self.found = properties.found
        self.columns = properties.columns
        self.report = properties.report
        self.is_sound = not self.report.problems  # else a value may only seem to be missing
        self.bends = bends
        self.in_space = self.columns.geometry.dimension == 3
        self.bends_in_space = bends & self.in_space
        self.governing = {name: self.found[name].value for name in PROPERTIES if properties.has(name)}

    def settle_axial(self) -> None:
        """Among A, EA and k."""
        if "EA" not in self.governing and "k" not in self.governing:
            return
        A = self.found["A"]
        EA = self.found["EA"]
        k = self.found["k"]
        best = np.minimum(np.minimum(A.level, EA.level), k.level)
        is_rigid = np.isinf(EA.value) & (EA.level == best)  # a real A may stand beside that
        has_no_modulus = (self.found["E"].level == ABSENT) & (EA.level == best) & np.isfinite(A.value)
        is_beside = is_rigid | has_no_modulus  # A then gives only the stress and the weight
        self._refuse_tie("A", "EA", unless=is_beside | (A.level > best))
        self._refuse_tie("A", "k", unless=A.level > best)
        self._refuse_tie("EA", "k", unless=EA.level > best)

        area_wins = (A.level == best) & (best < ABSENT) & ~is_beside
        needs_modulus = area_wins & np.isfinite(A.value)
        if self.columns.geometry.type != "beam":  # which has no axial force
            lacks_modulus = needs_modulus & (self.found["E"].level == ABSENT)
            for name, rival in (("EA", EA), ("k", k)):
                is_beaten = (rival.level > best) & (rival.level < ABSENT)
                self._refuse_lack(lacks_modulus & is_beaten, "A", name, "E")
        self._warn_of_lost_rigid(needs_modulus, "A", "EA")
        self._blank("EA", area_wins | (EA.level > best))
        self._blank("k", area_wins)

    def settle_bending(self) -> None:
        """`EI: rigid` covers both planes, unless Iy or EIy is typed at least as near."""
        self._settle(BENDING_Y, self.found["E"].level, needed=np.True_)
        self._settle(BENDING_Z, self.found["E"].level, needed=np.True_)
        if "EI" not in self.governing:
            return
        is_rigid = self.bends_in_space & np.isinf(self.governing["EI"])
        if not is_rigid.any():
            return
        Iy = self.found["Iy"]
        is_from_shape = Iy.level == self.found["shape"].level
        typed_level = np.minimum(np.where(is_from_shape, ABSENT, Iy.level), self.found["EIy"].level)
        self._set("EIy", is_rigid & (typed_level > self.found["EI"].level), np.inf)

    def settle_torsion_and_shear(self) -> None:
        shears = [SHEAR_Y, SHEAR_Z] if self.in_space else [SHEAR_Y]
        modulus_level = self._settle_shear_modulus(needed=self.bends_in_space | self._deforms_in(SHEAR_Y))
        self._settle(TORSION, modulus_level, needed=self.bends_in_space)
        for shear in shears:
            self._settle_shear(shear, modulus_level)
            self._check_shear(shear)

    def make_rigid(self, is_rigid: Bools) -> None:
        """For the members that have `type: rigid`."""
        for rigidity in DIRECT_RIGIDITIES:
            self._set(rigidity.direct, is_rigid, np.inf)
        for shear in (SHEAR_Y, SHEAR_Z):
            self._blank(shear.direct, is_rigid)
            if shear.of_section in self.governing:
                self._set(shear.of_section, is_rigid, np.inf)

    def _settle(self, rigidity: Rigidity, modulus_level: Any, needed: Any) -> None:
        """Between a property of the section, such as I, and what is given directly, such as EI."""
        if rigidity.direct not in self.governing:
            return
        section = self.found[rigidity.of_section]
        direct = self.found[rigidity.direct]
        self._refuse_tie(rigidity.of_section, rigidity.direct, unless=~needed | np.isinf(direct.value))
        section_wins = section.level < direct.level
        lacks_modulus = section_wins & needed & (direct.level < ABSENT) & (modulus_level == ABSENT)
        self._refuse_lack(lacks_modulus, rigidity.of_section, rigidity.direct, rigidity.of_material)
        self._warn_of_lost_rigid(section_wins & needed, rigidity.of_section, rigidity.direct)
        self._blank(rigidity.direct, section_wins)

    def _settle_shear_modulus(self, needed: Bools) -> Any:
        """Returns the level of G. Tables of materials list both G and nu, so they conflict only if they disagree."""
        G = self.found["G"]
        if "nu" not in self.governing:
            return G.level
        E = self.found["E"]
        nu = self.found["nu"]
        from_nu = shear_modulus({"E": E.value, "nu": nu.value})
        disagree = (G.level == nu.level) & (np.abs(from_nu / G.value - 1) > 0.05)
        self.columns.refuse_members(needed & disagree, "has both G and nu, and they disagree by more than 5%; keep one")
        nu_wins = nu.level < G.level
        self._refuse_lack(needed & nu_wins & (G.level < ABSENT) & (E.level == ABSENT), "nu", "G", "E")
        self._blank("G", nu_wins)
        return np.where(nu_wins, np.maximum(nu.level, E.level), G.level)

    def _settle_shear(self, shear: Rigidity, modulus_level: Any) -> None:
        """Between a shear area and the rigidity itself. An area that only comes with a shape gives way to that."""
        if shear.direct not in self.governing:
            return
        area = self.found[shear.of_section]
        direct = self.found[shear.direct]
        is_from_shape = self.properties.with_shear & (area.level == self.found["shape"].level)
        self._refuse_tie(shear.of_section, shear.direct, unless=~self.bends | is_from_shape | np.isinf(direct.value))
        area_wins = area.level < direct.level
        deforms = area_wins & self._deforms_in(shear) & (direct.level < ABSENT)
        self._refuse_lack(deforms & (modulus_level == ABSENT), shear.of_section, shear.direct, "G")
        self._warn_of_lost_rigid(deforms, shear.of_section, shear.direct)
        self._blank(shear.direct, area_wins)
        self._blank(shear.of_section, direct.level <= area.level)
        self._set(shear.of_section, np.isinf(self.governing[shear.direct]), np.inf)  # so that sizing keeps it rigid

    def _deforms_in(self, shear: Rigidity) -> Bools:
        """Whether a shear area makes each member do so."""
        return self.bends & np.isfinite(self.governing.get(shear.of_section, np.nan))

    def _check_shear(self, shear: Rigidity) -> None:
        name = shear.of_section
        if self.is_sound and name in self.governing:
            lacks_modulus = self._deforms_in(shear) & np.isnan(shear_modulus(self.governing))
            self.columns.refuse_members(lacks_modulus, "deforms in shear, which needs G; give G, or E and nu")
        if not self.properties.with_shear:
            return
        has_section = np.minimum(self.found["I"].level, self.found["EI"].level) < ABSENT  # else it may yet be sized
        lacks_area = self.bends & has_section & np.isnan(self.found[name].value)
        lacks_area &= self.found[shear.direct].level == ABSENT
        if lacks_area.any():
            place, names = self.columns.named(lacks_area)
            self.report.add(
                NO_SHEAR_AREA,
                place,
                f"shear_deformation is on, but there is no shear area for {names}; give a shape or {name}, or "
                f"'{name}: rigid' to neglect shear there",
            )

    def _blank(self, name: str, members: Any) -> None:
        if name in self.governing:
            self._set(name, members, np.nan)

    def _set(self, name: str, members: Any, value: float) -> None:
        if np.count_nonzero(members):
            self.governing[name] = np.where(members, value, self.governing.get(name, np.nan))

    def _refuse_tie(self, first: str, second: str, unless: Any) -> None:
        if not self.properties.has(first) or not self.properties.has(second):
            return
        level = self.found[first].level
        is_tied = (level == self.found[second].level) & (level < ABSENT)
        message = f"has both {first} and {second}, which set the same stiffness; keep one"
        self.columns.refuse_members(is_tied & ~unless, message)

    def _refuse_lack(self, lacks: Any, winner: str, loser: str, modulus: str) -> None:
        if self.is_sound:
            message = f"has {winner}, which wins over its {loser}, but no {modulus} to go with it; add it"
            self.columns.refuse_members(lacks, message)

    def _warn_of_lost_rigid(self, wins: Any, winner: str, loser: str) -> None:
        deforms = wins & np.isinf(self.found[loser].value)
        if np.any(deforms):
            place, names = self.columns.named(deforms)
            self.report.add(
                RIGID_OVERRIDDEN,
                place,
                f"{winner} wins over the shared '{loser}: rigid' for {names}; put '{loser}: rigid' beside that {winner}"
                " to keep it rigid",
            )
