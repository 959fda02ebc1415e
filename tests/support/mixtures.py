"""Small, sound structures that mix all the features at random, and changes to them that must change no verdict."""

import copy
from itertools import pairwise, product

import numpy as np

COLUMNS = ["HEB 200", "HEB 260", "SHS 200x8"]
BEAMS = ["IPE 300", "IPE 400"]
TUBES = ["SHS 100x5", "CHS 114.3x5"]
# What changes its sign when x does.
ODD_IN_X = {"fx", "wx", "ux", "my", "mz", "angle", "sway_x"}


class Mixture:
    """Builds one model. Each member is in a group such as `beams`, and in one of its own, which loads name."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)
        self.up = "y"
        self.deck = []
        self.tables = {
            "type": "frame",
            "units": {"length": "m", "force": "kN", "stress": "MPa", "displacement": "mm"},
            "parameters": {"Q": self.between(3, 12)},
            "defaults": {"material": "S355"},
            "nodes": {},
            "members": {},
            "supports": {},
            "loads": [],
        }
        self.pick([self.beam, self.plane_frame, self.plane_frame, self.space_frame, self.girder])()
        self.add_loads()
        self.add_analysis()
        self.add_limits()

    def between(self, least, most):
        return round(float(self.rng.uniform(least, most)), 2)

    def chance(self, share):
        return self.rng.random() < share

    def pick(self, choices):
        return choices[self.rng.integers(len(choices))]

    def member(self, start, end, group, **row):
        name = f"{start}_{end}"
        self.tables["members"][name] = {"start": start, "end": end, "group": [group, f"of_{name}"], **row}
        return self.tables["members"][name]

    def of_group(self, group):
        return [name for name, row in self.tables["members"].items() if group in row["group"]]

    def beam(self):
        self.tables["type"] = "beam"
        count = self.pick([2, 3, 4])
        self.deck = [f"n{number}" for number in range(count)]
        x = 0.0
        for node in self.deck:
            self.tables["nodes"][node] = [x]
            self.tables["supports"][node] = self.pick([{"fix": "roller"}, {"fix": "roller"}, {"ky": 2e4}])
            x += self.between(3, 6)
        rows = [self.member(*ends, "beams", section=self.pick(BEAMS)) for ends in pairwise(self.deck)]
        self.tables["supports"]["n0"] = {"fix": self.pick(["pin", "fixed"])}
        if self.tables["supports"]["n0"]["fix"] == "fixed" and self.chance(0.4):
            del self.tables["supports"][self.deck[-1]]
        elif self.chance(0.3):
            rows[0]["release_end"] = "pin"

    def plane_frame(self):
        self.frame([0.0], self.pick([1, 2]))

    def space_frame(self):
        self.up = "z"
        self.frame([0.0, self.between(4, 6)], 1)

    def frame(self, rows, bays):
        xs = np.cumsum([0, *(self.between(4, 7) for _ in range(bays))]).tolist()
        levels = np.cumsum([0, *(self.between(3, 4) for _ in range(self.pick([1, 2])))]).tolist()
        for (i, x), (j, y), (k, level) in product(enumerate(xs), enumerate(rows), enumerate(levels)):
            self.tables["nodes"][f"n{i}{j}{k}"] = [x, y, level] if self.up == "z" else [x, level]
        is_braced = self.chance(0.5)
        bracing = self.pick([self.rods, self.rods, self.strut]) if is_braced else None
        column = self.pick(COLUMNS)
        for i, j in product(range(len(xs)), range(len(rows))):
            self.tables["supports"][f"n{i}{j}0"] = self.base(is_braced)
            for k in range(1, len(levels)):
                self.member(f"n{i}{j}{k - 1}", f"n{i}{j}{k}", "columns", section=column)
                if i:
                    self.bay(f"n{i - 1}{j}", f"n{i}{j}", k, bracing, is_first=i == 1)
                if j:
                    self.bay(f"n{i}{j - 1}", f"n{i}{j}", k, bracing, is_first=True)
        self.deck = [f"n{i}01" for i in range(len(xs))]
        if self.chance(0.4):
            self.tables["diaphragms"] = {f"floor{k}": f"{self.up}={level}" for k, level in enumerate(levels) if k}
        elif self.chance(0.3):
            self.tables["members"][self.pick(self.of_group("beams"))]["EA"] = "rigid"
        if self.chance(0.2):
            self.tables["members"][self.pick(self.of_group("beams"))]["EI"] = "rigid"
        if self.chance(0.3):
            self.balcony(f"n{len(xs) - 1}01")

    def base(self, is_braced):
        pin = ["ux", "uy", "uz", "rz"] if self.up == "z" else ["ux", "uy"]
        springs = {"krx": 8e3, "kry": 8e3} if self.up == "z" else {"krz": 8e3}
        choices = [{"fix": "fixed"}, {"fix": pin, **springs}]
        if is_braced:
            choices += [{"fix": pin}, {"fix": pin}, {"fix": pin, "only": "compression"}]
        if self.up == "y":
            choices.append({"fix": "fixed", "angle": 20})
        return self.pick(choices)

    def bay(self, left, right, storey, bracing, is_first):
        ends = [{}, {}, {"krz_start": 2e4, "krz_end": 1e4}, {"release_end": "pin"}]
        if bracing:
            ends += [{"release_start": "pin", "release_end": "pin"}] * 4
        self.member(f"{left}{storey}", f"{right}{storey}", "beams", section=self.pick(BEAMS), **self.pick(ends))
        if bracing and is_first:
            bracing(left, right, storey)

    def rods(self, left, right, storey):
        for low, high in [(left, right), (right, left)]:
            rod = {"type": "bar", "only": "tension", "A": self.pick([3e-4, 5e-4, 8e-4])}
            self.member(f"{low}{storey - 1}", f"{high}{storey}", "rods", **rod)

    def strut(self, left, right, storey):
        self.member(f"{left}{storey - 1}", f"{right}{storey}", "braces", type="bar", section=self.pick(TUBES))

    def balcony(self, root):
        x, *others = self.tables["nodes"][root]
        self.tables["nodes"]["tip"] = [x + self.between(1, 2), *others]
        self.member(root, "tip", "beams", section="IPE 300")

    def girder(self):
        """A Warren truss. In a frame, its bottom chord is continuous."""
        self.tables["type"] = self.pick(["truss", "frame"])
        bar = {"type": "bar"} if self.tables["type"] == "frame" else {}
        panels = self.pick([2, 3])
        width = self.between(2, 4)
        depth = self.between(1.5, 2.5)
        self.deck = [f"b{number}" for number in range(panels + 1)]
        self.tables["nodes"] = {node: [number * width, 0] for number, node in enumerate(self.deck)}
        for number, (left, right) in enumerate(pairwise(self.deck)):
            self.tables["nodes"][f"t{number}"] = [(number + 0.5) * width, depth]
            self.member(left, right, "beams", section="SHS 150x8")
            self.member(left, f"t{number}", "braces", section=self.pick(TUBES), **bar)
            self.member(right, f"t{number}", "braces", section=self.pick(TUBES), **bar)
            if number:
                self.member(f"t{number - 1}", f"t{number}", "braces", section=self.pick(TUBES), **bar)
        far = self.pick([{"fix": "roller"}, {"fix": "roller", "angle": 15}, {"fix": "pin"}, {"ky": 5e4}])
        self.tables["supports"] = {"b0": {"fix": "pin"}, self.deck[-1]: far}

    def add_loads(self):
        down = f"w{self.up}"
        some_beam = f"of_{self.pick(self.of_group('beams'))}"
        loads = [
            {"case": "G", "member": "beams", down: -self.between(4, 12)},
            {"case": "Q", "member": some_beam, down: "-Q"},
            {"case": "Q", "node": self.deck[1], f"f{self.up}": -self.between(5, 80)},
        ]
        optional = [
            {"case": "G", "self_weight": 1},
            {"case": "G", "member": some_beam, down: 2},
            {"case": "Q", "node": next(iter(self.tables["supports"])), f"u{self.up}": -1},
        ]
        if self.tables["type"] != "beam":
            loads.append({"case": "W", "node": self.deck[1], "fx": self.pick([-1, 1]) * self.between(1, 6)})
            optional.append({"case": "Q", "member": some_beam, "dT": 8})
        if self.of_group("columns"):
            optional.append({"case": "W", "member": "columns", "wx": 0.4})
        if self.of_group("rods"):
            optional.append({"case": "G", "member": "rods", "too_short": self.pick([0.3, 2])})
        loads += [load for load in optional if self.chance(0.4) and self.is_possible(load)]
        self.tables["loads"] = loads
        self.tables["masses"] = {"G": 1}

    def is_possible(self, load):
        """Heat would put an infinite force in a rigid member."""
        if "dT" not in load:
            return True
        return all(row.get("EA") != "rigid" for row in self.tables["members"].values())

    def add_analysis(self):
        tables = self.tables
        tables["combinations"] = {"ULS1": {"G": 1.35, "Q": 1.5}, "SLS": {"G": 1, "Q": 1}}
        if tables["type"] != "beam":
            tables["combinations"]["ULS2"] = {"G": 1.35, "W": 1.5}
            tables["combinations"]["SLS"]["W"] = 0.6
            if self.chance(0.4):
                tables["combinations"]["ULS1"]["sway_x"] = 0.005
        if self.chance(0.25):
            tables["shear_deformation"] = True
        rows = [*tables["members"].values(), *tables["supports"].values()]
        if self.chance(0.3):
            tables["analysis"] = "second-order"
        elif self.chance(0.3) and not any("only" in row for row in rows):
            axles = self.pick([{"axles": [20]}, {"axles": [15, 25], "spacings": [1.7]}, {"lane": 3}])
            tables["moving"] = [{"case": "van", "path": list(self.deck), **axles}]
            tables["combinations"]["van with G"] = {"G": 1, "van": 1}

    def add_limits(self):
        limits = [
            {"of": "stress", "max": self.pick([120, 355])},
            {"of": "frequency", "min": self.pick([1, 3])},
            {"of": f"u{self.up}", "node": self.deck[1], "max": 20},
        ]
        if self.tables["type"] != "truss":
            limits.append({"of": "deflection", "member": "beams", "max": "L/500", "case": "SLS"})
        if self.tables["type"] != "beam":
            struts = [group for group in ["columns", "braces"] if self.of_group(group)]
            limits.append({"of": "critical_factor", "min": 10, "case": "ULS*"})
            limits.append({"of": "euler_ratio", "member": struts, "max": 0.1})
        if self.of_group("columns"):
            limits.append({"of": "drift", "member": "columns", "max": "L/500", "case": "SLS"})
        self.tables["limits"] = limits
        self.tables["sizing"] = [{"member": f"of_{self.of_group('beams')[0]}", "from": ["IPE 240", "IPE 450"]}]


def mixture(seed):
    return copy.deepcopy(Mixture(seed).tables)


def with_offsets(tables, rng):
    """With arms along some bending members, and some braces that miss their joints. A truss stays as it is."""
    tables = copy.deepcopy(tables)
    has_columns = any("columns" in row["group"] for row in tables["members"].values())
    for name, row in tables["members"].items():
        chord = np.subtract(tables["nodes"][row["end"]], tables["nodes"][row["start"]])
        if name in bending_members(tables):
            for key, inward in ("offset_start", chord), ("offset_end", -chord):
                if rng.random() < 0.6:
                    row[key] = (rng.uniform(0.01, 0.06) * inward).tolist()
        elif has_columns and rng.random() < 0.5:
            row["offset_end"] = [0.0] * (len(chord) - 1) + [-0.2]
    return tables


def with_tapers(tables, rng):
    """With some of its columns welded from plates, and deeper at one end."""
    tables = copy.deepcopy(tables)
    for row in tables["members"].values():
        if "columns" in row["group"] and rng.random() < 0.5:
            del row["section"]
            depth, end_depth = rng.uniform(0.2, 0.45, 2).round(2).tolist()
            row |= {"shape": "I", "b": 0.22, "tw": 0.008, "tf": 0.014, "h": depth, "h_end": end_depth}
    return tables


def mirrored(tables):
    """With x turned round."""
    tables = copy.deepcopy(tables)
    for point in tables["nodes"].values():
        point[0] = -point[0]
    for row in tables["members"].values():
        for key in {"offset_start", "offset_end"} & set(row):
            row[key][0] = -row[key][0]
    for row in [*tables["loads"], *tables["supports"].values(), *tables["combinations"].values()]:
        for key in ODD_IN_X & set(row):
            row[key] = -row[key]
    return tables


def bending_members(tables):
    if tables["type"] == "truss":
        return []
    return [name for name, row in tables["members"].items() if row.get("type") != "bar"]


def split(tables, rng):
    """With one bending member typed as two, or None if there is none."""
    if not bending_members(tables):
        return None
    tables = copy.deepcopy(tables)
    name = str(rng.choice(bending_members(tables)))
    whole = tables["members"][name]
    start = np.add(tables["nodes"][whole["start"]], whole.get("offset_start", 0))
    end = np.add(tables["nodes"][whole["end"]], whole.get("offset_end", 0))
    share = rng.uniform(0.3, 0.7)
    tables["nodes"]["cut"] = (start + share * (end - start)).tolist()
    first = {key: value for key, value in whole.items() if not key.endswith("_end")}
    second = {key: value for key, value in whole.items() if not key.endswith("_start")}
    if "h_end" in whole:
        first["h_end"] = second["h"] = whole["h"] + share * (whole["h_end"] - whole["h"])
    tables["members"][name] = first | {"end": "cut"}
    tables["members"]["rest"] = second | {"start": "cut"}
    for load in tables["loads"]:
        assert "too_short" not in load or load["member"] == "rods"  # no other load depends on a member's length
    for vehicle in tables.get("moving", []):
        if {whole["start"], whole["end"]} <= set(vehicle["path"]):
            vehicle["path"].insert(vehicle["path"].index(whole["end"]), "cut")
    return tables


def with_stub(tables, rng):
    """With a short, weightless member on a joint that can take a moment, or None if there is no such joint."""
    joints = []
    for name in bending_members(tables):
        row = tables["members"][name]
        if "release_end" not in row and "krz_end" not in row:
            joints.append(row["end"])
    if tables["type"] != "frame" or not joints:
        return None
    tables = copy.deepcopy(tables)
    root = str(rng.choice(joints))
    point = tables["nodes"][root]
    tables["nodes"]["stub"] = (np.array(point) + [0.13, 0.31, 0.4][: len(point)]).tolist()
    tables["members"]["stub"] = {"start": root, "end": "stub", "section": "SHS 100x5", "unit_weight": 0}
    return tables
