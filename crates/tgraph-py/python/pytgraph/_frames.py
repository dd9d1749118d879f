"""From a table of any library to a graph, and the types that it came in."""

from __future__ import annotations

import importlib
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import tzinfo
from typing import Any

from . import _native
from ._columns import BadValue, Buffers, buffers, lenient_buffers
from ._dialect import Dialect, Kind
from ._errors import Error, InputError, UsageError, warn
from ._limits import Budget, budget
from ._reading import Plan, TableReading, reading_fields
from ._shapes import columns_of, row_fault
from ._texts import Label, is_instance, label_text, options_json
from ._zones import name_of, zone_of

SAMPLED_ROWS = 4096
# Each role, with a name from which the reader tells it.
ROLES = {
    "u": "source",
    "v": "target",
    "t": "time",
    "start": "start",
    "end": "end",
    "departure": "departure",
    "arrival": "arrival",
    "travel": "travel",
    "duration": "duration",
    "event": "event",
    "weight": "weight",
    "trip": "trip",
}
_TIMES = ("t", "start", "departure", "end", "arrival")
_CALENDAR = {"date", "datetime", "time", "timedelta"}
_NUMBERS = {"int", "float", "decimal"}


class Loader:
    """Reads one table. `window` is then what `start` and `end` said, if they were no roles."""

    def __init__(self, keywords: Mapping[str, Any], vertices: Iterable[Label]) -> None:
        self.keywords = dict(keywords)
        self.vertices = list(vertices)
        self.window: dict[str, Any] = {}
        self.names: list[Any] = []

    def load(self, data: Any, limits: Budget) -> tuple[_native.Subject, Dialect]:
        with _as_input_error("the table"):
            stream = _arrow_stream(data)
        if stream is not None:
            graph, kinds = _native.from_arrow(stream, self.plan, limits)
            roles = (graph.roles() or "").split(",")
            columns = {
                at: Buffers(Kind(name, _zone(zone), unit), "", None)
                for at, (role, (name, zone, unit)) in enumerate(
                    zip(roles, kinds, strict=False)
                )
                if role != "_"
            }
            return graph, self.dialect(graph, columns)
        names, values = columns_of(data)
        if names is None:
            names = self.positions(len(values))
        used: dict[int, Buffers] = {}

        def whole(index: int) -> Buffers:
            with _as_input_error(f"the column `{self.names[index]}`"):
                try:
                    used[index] = buffers(values[index])
                except BadValue as bad:
                    raise row_fault(bad.index, index, str(bad)) from None
            return used[index]

        sample = [lenient_buffers(_head(column)) for column in values]
        graph = _native.from_columns(sample, whole, self.plan(names), limits)
        return graph, self.dialect(graph, used)

    def positions(self, width: int) -> list[Any]:
        """Names for columns that have none."""
        stated = self.keywords.get("columns") or self.keywords.keys() & {"u", "v"}
        if not stated and width not in (3, 4):
            raise UsageError(
                f"the rows have {width} values: give their roles, as in columns='u,v,_,t'"
            )
        if not stated:
            self.keywords["columns"] = "u,v,t" if width == 3 else "u,v,start,end"
            if width == 4:
                warn("rows of four were read as u,v,start,end; say so with `columns`")
        return list(range(width))

    def plan(self, names: Sequence[Any]) -> Plan:
        self.names, roles = list(names), {}
        for role in ROLES:
            name = self.keywords.pop(role, None)
            if role in ("start", "end") and not (
                isinstance(name, str) and name in names
            ):
                self.window[role] = name
            elif name is not None:
                roles[role] = self.index(role, name)
        texts, fields = list(map(str, names)), reading_fields(self.keywords)
        if roles and fields.get("columns"):
            raise UsageError("give the roles by `columns` or by keywords, not by both")
        if len(set(roles.values())) < len(roles):
            raise UsageError("a column cannot have two roles")
        if {"u", "v"} <= roles.keys() and roles.keys() & _TIMES:
            fields["columns"] = _columns_option(roles, texts)
        else:
            # The reader finds the other roles from the names.
            for role, index in roles.items():
                texts = ["" if text.lower() == ROLES[role] else text for text in texts]
                texts[index] = ROLES[role]
        parts = (fields.get("columns") or "").split(",")
        if "weight" in {*roles, *(part.partition("=")[0].strip() for part in parts)}:
            fields.setdefault("weighted", True)
        vertices = list(map(label_text, self.vertices))
        return Plan(
            texts, options_json(fields), bool(self.keywords.get("iso_times")), vertices
        )

    def index(self, role: str, name: Any) -> int:
        if name in self.names:
            return self.names.index(name)
        if isinstance(name, int) and 0 <= name < len(self.names):
            return name
        known = ", ".join(map(repr, self.names))
        raise UsageError(
            f"`{role}`: there is no column {name!r}; the table has {known:.300}"
        )

    def dialect(
        self, graph: _native.Subject, columns: Mapping[int, Buffers]
    ) -> Dialect:
        roles = {role: at for at, role in enumerate((graph.roles() or "").split(","))}
        times = [columns[roles[role]].kind for role in _TIMES if role in roles]
        has_clock = roles.keys() & {"clock", "end_clock", "date", "year"}
        # Of a start and an end, the one that holds more: a datetime, or a float.
        time_kind = min(
            times, key=lambda kind: kind.name in ("date", "int"), default=Kind()
        )
        if has_clock:
            time_kind = Kind()
        ends = {roles[role]: columns[roles[role]] for role in "uv" if role in roles}
        has_sides = self.keywords.get("bipartite") or (graph.first_label() or "")[
            :2
        ] in ("u:", "v:")
        label_kind, objects = ("str", None) if has_sides else self.labels(ends)
        decimals, step, clock, zone = graph.scale()
        if self.keywords.get("timezone") is not None:
            time_kind = _in_zone(time_kind, zone)
        elif time_kind.zone is not None and name_of(time_kind.zone) is None:
            warn(
                f"the zone {time_kind.zone!r} has no name, so steps and times given as text "
                "follow UTC; name it with `timezone`"
            )
        return Dialect(label_kind, objects, time_kind, decimals, step, clock, zone)

    def labels(self, ends: Mapping[int, Buffers]) -> tuple[str, dict[str, Any] | None]:
        """The kind of the labels, and those that are objects."""
        filled = [end for end in ends.values() if end.values is None or len(end.values)]
        names = {end.kind.name for end in filled}
        if len(names) > 1 and not names <= _NUMBERS:
            first, second = (
                f"`{self.names[at]}` ({end.kind.name})" for at, end in ends.items()
            )
            cause = f"the ends {first} and {second} differ in type; if they name different things, give `bipartite`"
            raise row_fault(0, max(ends), cause)
        if self.vertices:
            try:
                filled.append(buffers(self.vertices))
            except BadValue as bad:
                raise UsageError(f"`vertices`, at index {bad.index}: {bad}") from None
            # Labels that are dates come back as text, and so may be listed as text.
            if not (names & _CALENDAR and filled[-1].kind.name == "str"):
                names.add(filled[-1].kind.name)
            if len(names) > 1 and not names <= _NUMBERS:
                raise UsageError("`vertices` must have the type of the edges' ends")
        if names != {"object"}:
            return ("float" if len(names) > 1 else next(iter(names), "str")), None
        objects: dict[str, Any] = {}
        for text, label in (
            pair for end in filled for pair in (end.objects or {}).items()
        ):
            if objects.setdefault(text, label) != label:
                raise InputError(
                    f"{label!r} and {objects[text]!r} differ, but print alike"
                )
        return "object", objects


def weighted_loader(
    data: Any, keywords: Mapping[str, Any], vertices: list[Label]
) -> Callable[[], _native.Subject] | None:
    """Reads a frame with its weights later, if it can be kept unchanged at no cost."""
    if is_instance(data, "polars", "DataFrame"):
        data = data.clone()
    elif is_instance(data, "pandas", "DataFrame"):
        # Before version 3, pandas shares the columns of a shallow copy for writing too.
        version = importlib.import_module("pandas").__version__
        data = data.copy(deep=int(version.partition(".")[0]) < 3)
    elif not is_instance(data, "pyarrow", "Table"):
        return None

    def load_again() -> _native.Subject:
        weighted = {**keywords, "weighted": True}
        if keywords.get("u") is not None:
            weighted["weight"] = "weight"
        with budget(weighted, TableReading) as limits:
            return Loader(weighted, vertices).load(data, limits)[0]

    return load_again


def _columns_option(roles: Mapping[str, int], names: Sequence[str]) -> str:
    """By name where that is safe, so that a result can be checked against the table as a file."""
    folded = [name.lower() for name in names]
    if all(
        names[at].isidentifier() and folded.count(folded[at]) == 1
        for at in roles.values()
    ):
        return ",".join(f"{role}={names[at]}" for role, at in roles.items())
    by_position = {at: role for role, at in roles.items()}
    return ",".join(by_position.get(at, "_") for at in range(max(by_position) + 1))


def _in_zone(kind: Kind, zone: str) -> Kind:
    """The type in which dates go back once `timezone` is given. Those of NumPy have no zone."""
    if kind.name not in ("date", "datetime"):
        return kind
    library = "" if kind.library == "numpy" else kind.library
    return kind._replace(zone=zone_of(zone), library=library)


def _zone(name: str | None) -> tzinfo | None:
    try:
        return zone_of(name) if name else None
    except UsageError as error:
        raise InputError(f"the zone {name!r} cannot be read: {error}") from None


@contextmanager
def _as_input_error(what: str) -> Iterator[None]:
    """Makes another library's complaint about the data one of ours."""
    try:
        yield
    except (Error, MemoryError):
        raise
    except Exception as error:
        raise InputError(f"{what} cannot be read: {error}") from error


def _arrow_stream(data: Any) -> Any:
    """The capsule of a table that has one. That of pandas needs pyarrow, and names no row."""
    if is_instance(data, "polars", "LazyFrame"):
        data = data.collect()
    if is_instance(data, "polars", "DataFrame"):
        data = _exportable(data)
    if is_instance(data, "pandas", "DataFrame") or not hasattr(
        data, "__arrow_c_stream__"
    ):
        return None
    return data.__arrow_c_stream__()


def _exportable(frame: Any) -> Any:
    """Polars writes objects, 128-bit integers and columns of nothing in forms that are not Arrow's."""
    polars = importlib.import_module("polars")
    wide = [
        name for name, dtype in frame.schema.items() if str(dtype).endswith("Int128")
    ]
    try:
        frame = frame.cast(dict.fromkeys(wide, polars.Decimal(38, 0)))
    except polars.exceptions.InvalidOperationError:
        # Some have 39 digits, and the two ends must stay of one type.
        frame = frame.cast(dict.fromkeys(wide, polars.String))
    for name, dtype in frame.schema.items():
        if dtype == polars.Null:
            column = polars.lit(None, polars.String)
        elif (
            re.search(r"\b(Null|Object)\b|Int128", str(dtype)) and dtype != polars.Enum
        ):
            # A struct can have no role, and the refusal shows its field's name.
            column = polars.struct(polars.lit(True).alias(str(dtype)))
        else:
            continue
        frame = frame.with_columns(column.alias(name))
    return frame


def _head(column: Any) -> Any:
    return getattr(column, "iloc", column)[:SAMPLED_ROWS]
