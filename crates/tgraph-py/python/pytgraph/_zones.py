"""Between Python's time zones and the names by which the library knows them."""

from __future__ import annotations

from datetime import UTC, datetime, tzinfo
from typing import TypeAlias
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

from . import _native
from ._errors import UsageError

Zone: TypeAlias = str | tzinfo | None
"""An IANA name, an offset such as "+05:30", or a zone of Python, pytz or dateutil."""


def zone_of(name: str) -> tzinfo:
    """The zone with this name or offset, in any spelling that `timezone` takes.

    >>> zone_of("Z"), zone_of("+05").utcoffset(None).seconds
    (datetime.timezone.utc, 18000)
    """
    name = _native.zone_name(name)
    if name == "UTC":
        return UTC
    if name[0] in "+-":
        return datetime.strptime(name, "%z").tzinfo or UTC
    try:
        return ZoneInfo(name)
    except ZoneInfoNotFoundError:
        raise UsageError(
            f"Python does not know the time zone {name}: install the package tzdata"
        ) from None


def name_of(zone: tzinfo) -> str | None:
    """Its IANA name or its fixed offset, if it tells either."""
    name = getattr(zone, "key", None) or getattr(zone, "zone", None)
    # A zone of dateutil knows only its file.
    _, folder, file = str(getattr(zone, "_filename", "")).rpartition("zoneinfo/")
    if name or folder:
        return str(name or file)
    offset = zone.utcoffset(None)
    if offset is None or offset.total_seconds() % 60:
        return None
    minutes = int(offset.total_seconds()) // 60
    hours, past = divmod(abs(minutes), 60)
    return f"{'-' if minutes < 0 else '+'}{hours:02}:{past:02}"


def zone_text(zone: Zone) -> str | None:
    """The value of the keyword `timezone`, as the library takes it."""
    if zone is None or isinstance(zone, str):
        return zone
    name = name_of(zone) if isinstance(zone, tzinfo) else None
    if name is None:
        raise UsageError(
            f"`timezone` takes an IANA name, an offset or a ZoneInfo, not {zone!r}"
        )
    return name
