"""From columns of texts and ticks to data frames."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from typing import Any, TypeAlias

from ._dialect import Dialect

Column: TypeAlias = tuple[str, str, list[Any]]
"""A name; whether it holds a `label`, a `moment`, a `length` or `other`; and the values."""


def optional(package: str) -> Any:
    try:
        return importlib.import_module(package)
    except ModuleNotFoundError as error:
        error.add_note(f"This needs {package}, which pytgraph does not install.")
        raise


def converted(holds: str, values: list[Any], dialect: Dialect) -> list[Any]:
    """The values in the caller's own types."""
    convert = getattr(dialect, holds)() if holds != "other" else None
    return list(map(convert, values)) if convert else values


def _clock_type(holds: str, dialect: Dialect) -> str | None:
    """Whether the column is built from counts, which lose no nanoseconds, and as what."""
    kind = dialect.calendar()
    if kind is None or holds not in ("moment", "length"):
        return None
    name = "timedelta" if holds == "length" else kind.name
    return name if name in ("datetime", "timedelta") else None


def to_pandas(columns: Sequence[Column], dialect: Dialect) -> Any:
    pandas, numpy = optional("pandas"), optional("numpy")
    kind, (unit, places) = dialect.calendar(), dialect.resolution()

    def series(holds: str, values: list[Any]) -> Any:
        name = _clock_type(holds, dialect)
        if name is None:
            return pandas.Series(converted(holds, values, dialect))
        count = dialect.counter(places, of_lengths=name == "timedelta")
        counts = numpy.fromiter(map(count, values), "int64", len(values))
        typed = pandas.Series(counts.view(f"{name}64[{unit}]"))
        if name == "datetime" and kind and kind.zone:
            return typed.dt.tz_localize("UTC").dt.tz_convert(kind.zone)
        return typed

    return pandas.DataFrame(
        {name: series(holds, values) for name, holds, values in columns}
    )


def to_polars(columns: Sequence[Column], dialect: Dialect) -> Any:
    polars = optional("polars")
    kind, (unit, places) = dialect.calendar(), dialect.resolution()
    if unit == "s":
        unit, places = "ms", 3

    def series(holds: str, values: list[Any]) -> Any:
        name = _clock_type(holds, dialect)
        if name is None:
            is_object = holds == "label" and dialect.objects is not None
            dtype = polars.Object if is_object else None
            return polars.Series(
                converted(holds, values, dialect), dtype=dtype, strict=False
            )
        count = dialect.counter(places, of_lengths=name == "timedelta")
        counts = polars.Series(list(map(count, values)), dtype=polars.Int64)
        if name == "timedelta":
            return counts.cast(polars.Duration(unit))
        zone = kind.zone if kind else None
        # Polars knows zones by name alone. Any other gives the same instants in UTC.
        named = zone and (getattr(zone, "key", None) or getattr(zone, "zone", "UTC"))
        return counts.cast(polars.Datetime(unit, named))

    return polars.DataFrame(
        {name: series(holds, values) for name, holds, values in columns}
    )
