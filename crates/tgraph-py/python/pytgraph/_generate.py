"""Seeded families of graphs and models."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal, Unpack, overload

from . import _native
from ._dialect import Dialect
from ._graph import Graph
from ._limits import Resources, budget
from ._model import Model
from ._texts import options_json

GraphFamily = Literal[
    "uniform",
    "bursty",
    "intervals",
    "timetable",
    "contact-plan",
    "outages",
    "adversary",
    "rails",
    "stars",
    "hubs",
    "planted",
    "small-span",
    "odd-cycle",
    "sample",
]
ModelFamily = Literal[
    "grid-model", "random-model", "series-parallel-model", "gap-model"
]


class Sizes(Resources, total=False):
    """The flags of `tgraph generate`. Each family reads its own."""

    seed: int
    vertices: int
    contacts: int
    steps: int
    start: int
    longest: int
    rows: int
    columns: int
    glued_trees: int
    k: int
    period: int
    rail: int
    hubs: int
    leaves: int
    draws: int
    span: int
    edges: int
    p: Sequence[float]
    graph: Graph
    model: Model


@overload
def generate(family: GraphFamily, **sizes: Unpack[Sizes]) -> Graph: ...
@overload
def generate(family: ModelFamily, **sizes: Unpack[Sizes]) -> Model: ...
def generate(family: str, **sizes: Unpack[Sizes]) -> Graph | Model:
    """A graph or a model from a seeded family, on the vertices 0, 1, 2...

    "sample" draws a graph from `model`. "outages" and "adversary" may take the edges of `graph`.

    >>> tg.generate("bursty", vertices=20, contacts=500, seed=1)
    <Graph of 20 vertices>
    >>> tg.generate("grid-model", rows=2, columns=3).terminals
    (0, 5)
    """
    base = sizes.get("graph") or sizes.get("model")
    others = {*Resources.__annotations__, "graph", "model"}
    request = {name: value for name, value in sizes.items() if name not in others}
    with budget(sizes, Sizes) as limits:
        made, ends = _native.Subject.generate(
            options_json({"family": family, **request}),
            base._handle if base else None,
            limits,
        )
    if base and family in ("sample", "outages", "adversary"):
        labels = (base._dialect.label_kind, base._dialect.objects)
    else:
        labels = ("int" if all(map(str.isdigit, made.labels())) else "str", None)
    decimals, step, clock, zone = made.scale()
    dialect = Dialect(*labels, decimals=decimals, step=step, clock=clock, zone=zone)
    if ends is None:
        return Graph._of(made, dialect)
    model, label = Model._of(made, dialect), dialect.label() or str
    model.terminals = (label(ends[0]), label(ends[1]))
    return model
