"""From Python values to the exact text that the command's flags take."""

from __future__ import annotations

import json
import sys
from collections.abc import Mapping
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from decimal import Decimal
from numbers import Integral, Real
from typing import Any, TypeAlias

from ._errors import UsageError

Label: TypeAlias = Any
"""A vertex, in the type that it came in."""
Time: TypeAlias = Any
"""A number, text as in a file, or a date or time of Python, NumPy or pandas."""
Length: TypeAlias = Any
"""A number, text such as "5m", or a timedelta of Python, NumPy or pandas."""

MICROSECOND = timedelta(microseconds=1)


def is_instance(value: object, module: str, name: str) -> bool:
    """`isinstance`, for a class of a package that need not be installed."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def number_text(value: Any) -> str | None:
    """The shortest decimal that gives the number back, if it is one.

    >>> number_text(2.0), number_text(1e-7), number_text("2")
    ('2', '0.0000001', None)
    """
    if isinstance(value, bool):
        return None
    if isinstance(value, Integral):
        return str(int(value))
    if isinstance(value, Decimal):
        return format(value, "f")
    if isinstance(value, Real):
        return format(Decimal(repr(float(value) + 0.0)), "f").removesuffix(".0")
    return None


def label_text(label: Label) -> str:
    if isinstance(label, str):
        return str.__str__(label)
    if isinstance(label, bool) or is_instance(label, "numpy", "bool_"):
        return str(label).lower()
    length = nanoseconds(label)
    if length is not None and (length < 0 or not isinstance(label, timedelta)):
        # The library reads neither of these as they print.
        return _clock_text(length)
    return number_text(label) or str(label)


def nanoseconds(length: Any) -> int | None:
    """The length of a timedelta, if it is one."""
    if is_instance(length, "numpy", "timedelta64"):
        # NumPy's own conversion to nanoseconds wraps around at 292 years.
        seconds = length.astype("timedelta64[s]")
        part = (length - seconds).astype("timedelta64[ns]")
        return int(seconds.astype("int64")) * 10**9 + int(part.astype("int64"))
    if isinstance(length, timedelta):
        whole = timedelta(length.days, length.seconds, length.microseconds)
        return whole // MICROSECOND * 1000 + int(getattr(length, "nanoseconds", 0))
    return None


def length_text(keyword: str, length: Length) -> str | None:
    if length is None or isinstance(length, str):
        return length
    count = nanoseconds(length)
    text = number_text(length) if count is None else f"{count}ns"
    if text is None:
        raise UsageError(
            f"`{keyword}` takes a number, a timedelta or text such as '5m', not {length!r}"
        )
    return text


def time_text(keyword: str, moment: Time, zone: tzinfo | None = None) -> str | None:
    """A date that has no zone is taken to be in `zone`, and else left to the graph."""
    if moment is None or isinstance(moment, str):
        return moment
    if is_instance(moment, "numpy", "datetime64"):
        seconds = moment.astype("datetime64[s]")
        return str(seconds if seconds == moment else moment)
    if isinstance(moment, date):
        return _date_text(moment, zone)
    if isinstance(moment, time):
        return moment.isoformat()
    count = nanoseconds(moment)
    text = number_text(moment) if count is None else _clock_text(count)
    if text is None:
        raise UsageError(f"`{keyword}` takes a number, a date or text, not {moment!r}")
    return text


def _date_text(day: date, zone: tzinfo | None) -> str:
    if zone is None and getattr(day, "tzinfo", None) is None:
        return day.isoformat()
    moment = day if isinstance(day, datetime) else datetime.combine(day, time())
    if moment.tzinfo is None:
        # A zone of pytz has the right offset only through its own method.
        localize = getattr(zone, "localize", None)
        moment = localize(moment) if localize else moment.replace(tzinfo=zone)
    return moment.astimezone(UTC).isoformat()


def _clock_text(count: int) -> str:
    if count < 0:
        return format(Decimal(count).scaleb(-9).normalize(), "f")
    seconds, part = divmod(count, 10**9)
    days, seconds = divmod(seconds, 86_400)
    clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}.{part:09}"
    return f"{days} days {clock}" if days else clock


def options_json(options: Mapping[str, Any]) -> str:
    """The fields of a request, without those that keep their default."""

    def plain(value: Any) -> Any:
        if hasattr(value, "tolist"):
            return value.tolist()
        raise UsageError(f"no option takes {value!r}")

    given = {name: value for name, value in options.items() if value is not None}
    try:
        return json.dumps(given, default=plain, allow_nan=False)
    except ValueError as error:
        raise UsageError(str(error)) from None
