"""The keywords that say how to read a file or a table."""

from __future__ import annotations

import datetime
from collections.abc import Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypedDict

from ._errors import UsageError
from ._limits import Resources
from ._texts import Label, Length, Time, label_text, length_text, time_text
from ._zones import Zone, zone_of, zone_text

OPPOSITES = {"header": "no_header", "half_open": "closed", "bipartite": "no_bipartite"}


class Syntax(TypedDict, total=False):
    """How a file is written. What is not given is found from its content."""

    delimiter: Literal["comma", "semicolon", "tab", "pipe", "space"] | None
    decimal: Literal["point", "comma"] | None
    encoding: str | None
    skip_lines: int | None
    no_comments: bool
    table: str | None


class Meaning(TypedDict, total=False):
    """What the rows of a file or a table mean."""

    columns: str | None
    step: Length
    start: Time
    end: Time
    timezone: Zone
    date_order: Literal["dmy", "mdy", "ymd"] | None
    round_times: int | None
    time_unit: Literal["ns", "us", "ms", "s", "min", "h", "d"] | None
    half_open: bool
    closed: bool
    bipartite: bool
    no_bipartite: bool
    undirected: bool
    weighted: bool
    skip_bad_rows: bool
    without: Label | Iterable[Label]
    iso_times: bool
    change_time: Length
    bare: bool


class ModelReading(Syntax, Resources, total=False):
    """The keywords of `read_model`."""


class Reading(Syntax, Meaning, Resources, total=False):
    """The keywords of `read`: the command's reading flags."""

    header: bool
    no_header: bool
    date: str | datetime.date | None
    days: int | None
    walk: float | None
    walk_speed: float | None


class TableReading(Meaning, Resources, total=False):
    """The keywords of `Graph`. Each role takes a column's name or position."""

    u: str | int
    v: str | int
    t: str | int
    departure: str | int
    arrival: str | int
    travel: str | int
    duration: str | int
    event: str | int
    weight: str | int
    trip: str | int


class Plan(NamedTuple):
    """How the extension is to read a table."""

    names: list[str]
    reading: str
    iso_times: bool
    vertices: list[str]


def reading_fields(given: Mapping[str, Any]) -> dict[str, Any]:
    """The library's `Reading`, from the keywords that belong to it."""
    others = {*Resources.__annotations__, "time_limit", "iso_times"}
    fields = {name: value for name, value in given.items() if name not in others}
    for name, opposite in OPPOSITES.items():
        if fields.get(name) and fields.get(opposite):
            raise UsageError(f"give one of `{name}` and `{opposite}`")
        # Left out, it is found from the content.
        if fields.get(name) is False:
            fields[opposite] = True
    for length in ("step", "change_time"):
        fields[length] = length_text(length, fields.get(length))
    for number in ("walk", "walk_speed"):
        if fields.get(number) is not None:
            fields[number] = str(fields[number])
    zone = fields["timezone"] = zone_text(fields.get("timezone"))
    for end in ("start", "end"):
        # Text has no way but an offset to name the later of a repeated time.
        is_later = getattr(fields.get(end), "fold", 0)
        own = zone_of(zone) if zone and is_later else None
        fields[end] = time_text(end, fields.get(end), own)
    if isinstance(fields.get("date"), datetime.date):
        fields["date"] = f"{fields['date']:%Y-%m-%d}"
    without: Any = fields.get("without")
    if without is not None:
        is_one = isinstance(without, str) or not isinstance(without, Iterable)
        fields["without"] = list(map(label_text, [without] if is_one else without))
    return fields
