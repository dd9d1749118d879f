"""Lays out a list, a NumPy array or a pandas column in buffers for the extension."""

from __future__ import annotations

import importlib
import unicodedata
from array import array
from collections.abc import Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from itertools import count
from numbers import Integral, Real
from typing import Any, NamedTuple
from uuid import UUID

from ._dialect import EPOCH, NAIVE_EPOCH, Kind
from ._texts import MICROSECOND, is_instance, label_text, nanoseconds
from ._zones import name_of

NOT_A_TIME = -(2**63)
EXACT_FLOATS = 2**53
_PLACES = {"s": 0, "ms": 3, "us": 6, "ns": 9}
_NULLS = ("NoneType", "NAType", "NaTType", "MaskedConstant")
# A subclass comes before its base: a bool is an int, and a datetime is a date.
_FAMILIES: list[tuple[type, str]] = [
    (str, "str"),
    (bool, "bool"),
    (Integral, "int"),
    (Decimal, "decimal"),
    (Real, "float"),
    (datetime, "datetime"),
    (date, "date"),
    (timedelta, "timedelta"),
    (time, "time"),
    (UUID, "uuid"),
]


class Buffers(NamedTuple):
    """One column."""

    kind: Kind
    form: str
    """integers, floats, singles, numerals, dates (local ones), instants, seconds or texts."""
    values: Any
    places: int = 0
    keys: Any = None
    """For each row, a position in `values`, or -1 for a null. Else `values` are the rows."""
    objects: dict[str, Any] | None = None
    """The value that each text stands for, if it is no string or number."""

    @property
    def zone_name(self) -> str | None:
        """The zone of dates that are instants, if it has a name."""
        return None if self.kind.zone is None else name_of(self.kind.zone)


class BadValue(Exception):
    """A value that its column cannot hold."""

    def __init__(self, index: int, cause: str) -> None:
        super().__init__(cause)
        self.index = index


def buffers(column: Any) -> Buffers:
    if is_instance(column, "pandas", "Series"):
        return _of_series(column)
    if is_instance(column, "numpy", "ndarray"):
        return _of_array(column)
    return _of_list(column)


def lenient_buffers(column: Any) -> Buffers:
    """For a column that may have no role, in which a mixture is no fault."""
    # Its values are the caller's objects, whose methods may raise anything.
    with suppress(Exception):
        return buffers(column)
    with suppress(Exception):
        texts = ["" if _is_null(value) else ascii(value) for value in column]
        return Buffers(Kind(), "texts", [text.strip("'") for text in texts])
    return Buffers(Kind(), "texts", [""] * len(column))


def _of_series(series: Any) -> Buffers:
    dtype = series.dtype
    if is_instance(dtype, "pandas", "PeriodDtype"):
        return _of_series(series.dt.start_time)
    if is_instance(dtype, "pandas", "DatetimeTZDtype"):
        column = _of_array(series.dt.tz_convert(None).to_numpy())
        return column._replace(
            kind=column.kind._replace(zone=dtype.tz, library="pandas"), form="instants"
        )
    if is_instance(dtype, "numpy", "dtype"):
        column = _of_array(series.to_numpy())
        is_typed_time = dtype.kind in "mM"
    else:
        # Strings, categories, nullable numbers and Arrow's types.
        is_typed_time = dtype.kind in "mM" and "date" not in str(dtype)
        try:
            keys, distinct = series.factorize()
        except NotImplementedError:
            return _of_list(series.tolist())
        if dtype.kind in "iuf":
            values = _of_array(distinct.to_numpy(dtype.numpy_dtype))
        else:
            try:
                values = _of_list(distinct.tolist())
            except BadValue:
                return _of_list(series.tolist())
        numpy = importlib.import_module("numpy")
        if values.keys is not None:
            keys = numpy.append(values.keys, -1)[keys]
        column = values._replace(keys=numpy.ascontiguousarray(keys, "int64"))
    if is_typed_time:
        return column._replace(kind=column.kind._replace(library="pandas"))
    return column


def _of_array(values: Any) -> Buffers:
    numpy, letter = importlib.import_module("numpy"), values.dtype.kind
    if numpy.ma.is_masked(values):
        keys = numpy.where(values.mask, -1, numpy.arange(len(values), dtype="int64"))
        column = _of_array(values.data)
        return _of_list(values.tolist()) if column.keys else column._replace(keys=keys)
    if letter == "i" or (letter == "u" and values.max(initial=0) < 2**63):
        return Buffers(Kind("int"), "integers", numpy.require(values, "int64", "CA"))
    if letter == "f":
        form, dtype = ("singles", "f4") if values.itemsize == 4 else ("floats", "f8")
        return Buffers(Kind("float"), form, numpy.require(values, dtype, "CA"))
    if letter in "mM":
        unit = numpy.datetime_data(values.dtype)[0]
        if unit not in _PLACES:
            unit = "ns" if unit in ("ps", "fs", "as") else "s"
        ticks = numpy.require(values.astype(f"{letter}8[{unit}]"), None, "CA").view(
            "int64"
        )
        name, form = (
            ("datetime", "dates") if letter == "M" else ("timedelta", "seconds")
        )
        return Buffers(Kind(name, None, unit, "numpy"), form, ticks, _PLACES[unit])
    return _of_list(values.tolist())


def _family(cls: type) -> str:
    if cls.__name__ in _NULLS:
        return "null"
    if cls.__module__ == "numpy" and cls.__name__ in ("datetime64", "timedelta64"):
        return cls.__name__
    named = (name for base, name in _FAMILIES if issubclass(cls, base))
    return next(named, "bool" if cls.__name__ in ("bool", "bool_") else cls.__name__)


def _is_null(value: Any) -> bool:
    is_nan = isinstance(value, float) and value != value  # noqa: PLR0124
    return is_nan or type(value).__name__ in _NULLS


def _family_of(value: Any) -> str:
    """Values of one family may share a column."""
    name = _family(type(value))
    if name == "datetime":
        return "naive datetime" if value.tzinfo is None else "zoned datetime"
    return "number" if name in ("int", "float", "decimal") else name


def _check_unmixed(values: Sequence[Any]) -> None:
    present = ((at, value) for at, value in enumerate(values) if not _is_null(value))
    _, first = next(present, (0, None))
    for at, value in present:
        if _family_of(value) != _family_of(first):
            raise BadValue(
                at,
                f"{value!r:.60} ({_family_of(value)}) is in a column that began with "
                f"{first!r:.60} ({_family_of(first)}); give the column one type",
            )


def _of_list(values: Sequence[Any]) -> Buffers:
    families = {_family(cls) for cls in set(map(type, values))}
    if len(families) > 1 or families & {"null", "datetime"}:
        _check_unmixed(values)
        if any(map(_is_null, values)):
            return _with_nulls(values)
    if families == {"int"}:
        try:
            return Buffers(Kind("int"), "integers", array("q", values))
        except OverflowError:
            return _coded(values, Kind("int"))
    if "float" in families:
        if len(families) > 1 and max(map(abs, values)) > EXACT_FLOATS:
            return _coded(values, Kind("float"))
        return Buffers(Kind("float"), "floats", array("d", values))
    family = "decimal" if "decimal" in families else next(iter(families), "str")
    if family in ("datetime64", "timedelta64"):
        return _of_array(importlib.import_module("numpy").array(values))
    if family in ("MonthDayNano", "DateOffset"):
        return _of_list([_fixed_length(at, value) for at, value in enumerate(values)])
    if family in ("datetime", "date", "timedelta", "time"):
        return _of_times(values, family)
    is_plain = family in ("str", "bool", "decimal", "uuid")
    return _coded(values, Kind(family if is_plain else "object"))


def _fixed_length(at: int, interval: Any) -> Any:
    """Of an SQL interval, as pyarrow or pandas holds one."""
    if isinstance(interval, tuple):
        parts = dict(zip(("months", "days", "nanoseconds"), interval, strict=True))
    else:
        parts = dict(interval.kwds)
    if parts.pop("months", 0) or parts.pop("years", 0):
        raise BadValue(at, "an interval of months has no fixed length")
    return importlib.import_module("pandas").Timedelta(**parts) * getattr(
        interval, "n", 1
    )


def _with_nulls(values: Sequence[Any]) -> Buffers:
    """The reader names a null's row if its column needs a value there."""
    rows = [at for at, value in enumerate(values) if not _is_null(value)]
    try:
        column = _of_list([values[at] for at in rows])
    except BadValue as bad:
        raise BadValue(rows[bad.index], str(bad)) from None
    keys = array("q", [-1]) * len(values)
    for row, key in zip(rows, column.keys or count(), strict=False):
        keys[row] = key
    return column._replace(keys=keys)


def _of_times(values: Sequence[Any], family: str) -> Buffers:
    def since_epoch(value: Any) -> timedelta:
        if family == "datetime":
            # Python subtracts by the wall clock only within one zone, and EPOCH's is UTC.
            value = value - (NAIVE_EPOCH if value.tzinfo is None else EPOCH)
        elif family == "date":
            value = value - EPOCH.date()
        elif family == "time":
            value = datetime.combine(NAIVE_EPOCH, value, None) - NAIVE_EPOCH
        assert isinstance(value, timedelta)
        return value

    lengths = list(map(since_epoch, values))
    library = "pandas" if type(values[0]).__module__.startswith("pandas") else ""
    kind = Kind(family, getattr(values[0], "tzinfo", None), "", library)
    form = "seconds"
    if family in ("datetime", "date"):
        form = "instants" if kind.zone else "dates"
    is_fine = any(getattr(length, "nanoseconds", 0) for length in lengths)
    ticks = [
        (nanoseconds(length) or 0) if is_fine else length // MICROSECOND
        for length in lengths
    ]
    for at, tick in enumerate(ticks):
        if not NOT_A_TIME < tick < -NOT_A_TIME:
            raise BadValue(at, f"{values[at]!r} is out of range")
    return Buffers(kind, form, array("q", ticks), 9 if is_fine else 6)


def _coded(values: Sequence[Any], kind: Kind) -> Buffers:
    try:
        positions = dict(zip(dict.fromkeys(values), count()))
    except TypeError:
        at = next(at for at, value in enumerate(values) if not _is_hashable(value))
        raise BadValue(at, f"{values[at]!r:.60} is no label or time") from None
    keys = array("q", map(positions.__getitem__, values))
    texts = list(positions if kind.name == "str" else map(label_text, positions))
    try:
        "".join(texts).encode()
    except UnicodeEncodeError as error:
        half = error.object[error.start]
        at = next(at for at, key in enumerate(keys) if half in texts[key])
        raise BadValue(at, f"{values[at]!r:.60} is not valid Unicode") from None
    if kind.name != "object":
        form = "numerals" if kind.name in ("int", "float", "decimal") else "texts"
        return Buffers(kind, form, texts, keys=keys)
    objects: dict[str, Any] = {}
    for text, value in zip(texts, positions, strict=True):
        twin = objects.setdefault(unicodedata.normalize("NFC", text), value)
        if twin is not value:
            at = keys.index(positions[value])
            raise BadValue(
                at, f"{value!r:.60} and {twin!r:.60} differ, but print alike"
            )
    return Buffers(kind, "texts", texts, keys=keys, objects=objects)


def _is_hashable(value: object) -> bool:
    try:
        hash(value)
    except TypeError:
        return False
    return True
