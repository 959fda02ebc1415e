"""trussfe as a library. `loop` uses only the first release's calls, so that any release can run it."""

from common import looped, random_areas, run

import trussfe


def tables_of(model):
    tables = {"type": model["type"]}
    for name, column in model.items():
        if "." in name:
            table, key = name.split(".")
            for row, value in zip(tables.setdefault(table, [{} for _ in column]), column, strict=True):
                row[key] = value
    return tables


def loop(model):
    tables = tables_of(model)
    return looped(lambda: trussfe.solve(trussfe.load(tables)).displacements[0, -1, 0])


def variants(model):
    many = trussfe.solve_many(trussfe.load(tables_of(model)), A=random_areas(model))
    return {"displacements": many.displacements[:, 0], "forces": many.bar_forces[:, 0]}


run(loop=loop, variants=variants)
