"""The pages of the manual that follow from declarations in the code. `make manual` writes them."""

import pkgutil
from functools import cache
from importlib import import_module

import trussfe
from tests.support import ROOT
from trussfe.messages import MessageKind
from trussfe.model.features import FEATURES, Capability

MARK = "<!-- `make manual` writes the rest of this page. -->\n"


@cache
def declared(kind):
    """Every constant of this class in the package."""
    found = {}
    for module in pkgutil.walk_packages(trussfe.__path__, "trussfe."):
        if module.name != "trussfe.__main__":
            values = vars(import_module(module.name)).values()
            found.update({id(value): value for value in values if isinstance(value, kind)})
    return list(found.values())


def table(header, rows):
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(cells)} |\n" for cells in lines)


def message_tables():
    text = ""
    for severity, title in [("warning", "Warnings"), ("note", "Notes")]:
        kinds = [kind for kind in declared(MessageKind) if kind.severity == severity]
        rows = sorted([f"`{kind.code}`", kind.meaning] for kind in kinds)
        text += f"\n## {title}\n\n" + table(["Code", "Meaning"], rows)
    return text


def feature_tables():
    capabilities = sorted(declared(Capability), key=lambda capability: capability.name.strip("`").lower())
    refused = []
    left_out = []
    for capability in capabilities:
        names = [feature.name for feature in FEATURES if capability.refuses(feature)]
        refused.append([capability.name, "; ".join(names) or "nothing"])
        left_out += [[capability.name, feature.name, how] for feature, how in capability.leaves_out.items()]
    return (
        "\n## The features\n\n"
        + "".join(f"- {feature.name}\n" for feature in FEATURES)
        + "\n## What is refused\n\n"
        + table(["This", "refuses"], refused)
        + "\n## What is left out\n\n"
        + table(["This", "leaves out", "What it does"], left_out)
    )


PAGES = {"docs/messages.md": message_tables, "docs/features.md": feature_tables}


def page_text(name):
    """The page's own opening, and then its tables."""
    opening = (ROOT / name).read_text(encoding="utf-8").partition(MARK)[0]
    return opening + MARK + PAGES[name]()


if __name__ == "__main__":
    for name in PAGES:
        (ROOT / name).write_text(page_text(name), encoding="utf-8")
