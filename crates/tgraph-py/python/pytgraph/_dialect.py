"""The types in which a graph's labels and times came, and so go back."""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from decimal import Decimal
from typing import Any, NamedTuple, TypeAlias
from uuid import UUID

from . import _native
from ._texts import Label, Time, label_text, nanoseconds, time_text
from ._zones import zone_of

Convert: TypeAlias = Callable[[Any], Any] | None
"""None leaves a value as it is."""

EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
NAIVE_EPOCH = EPOCH.replace(tzinfo=None)
_LABELS: dict[str, Convert] = {
    "int": int,
    "float": float,
    "decimal": Decimal,
    "uuid": UUID,
    "bool": "true".__eq__,
}


class Kind(NamedTuple):
    """What a column holds."""

    name: str = "str"
    """str, int, float, decimal, bool, uuid, object, datetime, date, timedelta or time."""
    zone: tzinfo | None = None
    unit: str = ""
    """What the column's own type counts, as NumPy names it."""
    library: str = ""
    """numpy or pandas, for a date or a length of theirs."""


class Conversions(NamedTuple):
    """What the extension calls on a label's text, and on the ticks of a time or a length."""

    label: Convert
    moment: Convert
    length: Convert
    decimals: int
    step: int | None
    steps: _native.Steps


@dataclass(frozen=True)
class Dialect:
    """Converts between the caller's values and the library's labels and ticks."""

    label_kind: str = "str"
    objects: Mapping[str, Label] | None = None
    """For labels that no text gives back, the label of each text."""
    time_kind: Kind = Kind()  # noqa: RUF009 (a tuple)
    decimals: int = 0
    step: int | None = None
    clock: str = "unknown"
    zone: str = "UTC"
    """The graph's own zone, which its steps follow and in which it reads local times."""

    def state(self) -> dict[str, Any]:
        """Plain values, for a pickle."""
        state = vars(self) | {"time_kind": self.time_kind._asdict()}
        if self.zone == "UTC":
            del state["zone"]
        return state

    @classmethod
    def from_state(cls, state: Mapping[str, Any]) -> Dialect:
        return cls(**{**state, "time_kind": Kind(**state["time_kind"])})

    def conversions(self) -> Conversions:
        return Conversions(
            self.label(),
            self.moment(),
            self.length(),
            self.decimals,
            self.step,
            self._steps(),
        )

    def unconverted(self) -> Conversions:
        """Gives labels as text, and times as ticks."""
        return Conversions(None, int, None, self.decimals, self.step, self._steps())

    def _steps(self) -> _native.Steps:
        zone = self.zone if self.clock == "dates" else "UTC"
        return _native.Steps(self.decimals, self.step, zone)

    def label(self) -> Convert:
        if self.objects is not None:
            return self.objects.__getitem__
        return _LABELS.get(self.label_kind)

    def label_texts(self, labels: Label | Iterable[Label]) -> list[str]:
        """The texts of one label or of several."""
        is_one = isinstance(labels, str) or not isinstance(labels, Iterable)
        if is_one or str(labels) in (self.objects or ()):
            return [label_text(labels)]
        return [label_text(label) for label in labels]

    def time_text(self, keyword: str, moment: Time) -> str | None:
        elapsed = nanoseconds(moment)
        if elapsed is not None and self.clock == "s":
            # Durations are held as numbers, and a bare number counts steps if there is a step.
            if self.step is None:
                return f"{elapsed}e-9"
            return str(elapsed * 10**self.decimals // (10**9 * self.step))
        if self.zone == "UTC":
            # The column's zone has no name, or the graph was pickled before zones were kept.
            return time_text(keyword, moment, self.time_kind.zone)
        is_later = getattr(moment, "fold", 0)
        return time_text(keyword, moment, zone_of(self.zone) if is_later else None)

    def calendar(self) -> Kind | None:
        """The type of the times, unless they are numbers."""
        name = self.time_kind.name
        if self.clock == "dates":
            is_own = name in ("datetime", "date")
            return self.time_kind if is_own else Kind("datetime", zone_of(self.zone))
        return self.time_kind if name in ("timedelta", "time") else None

    def counter(self, places: int, *, of_lengths: bool) -> Callable[[int], int]:
        """From the ticks or steps of a time or a length to whole 10^-places seconds."""
        scale = 10**places
        per_second = 10**self.decimals
        if self.step is None or self.zone == "UTC" or of_lengths:
            scale *= self.step or 1
            return lambda ticks: int(ticks * scale // per_second)
        start = self._steps().start
        return lambda step: int(start(step) * scale // per_second)

    def moment(self) -> Convert:
        kind = self.calendar()
        if kind is None:
            return self._number()
        if kind.name == "timedelta":
            return self.length()
        if kind.library:
            return self._of_library(kind, "datetime64")
        count = self.counter(6, of_lengths=False)

        def whole(ticks: int) -> datetime:
            elapsed = timedelta(0, 0, count(ticks))
            if kind.zone is None:
                return NAIVE_EPOCH + elapsed
            return (EPOCH + elapsed).astimezone(kind.zone)

        part = {"date": datetime.date, "time": datetime.time}.get(kind.name)
        return whole if part is None else lambda ticks: part(whole(ticks))

    def length(self) -> Convert:
        kind = self.calendar()
        if kind is None:
            return self._number()
        own = self._of_library(kind, "timedelta64") if kind.library else None
        count = self.counter(6, of_lengths=True)

        def length(ticks: int) -> Any:
            # The sum of a large cover's lengths can pass the 292 years of nanoseconds.
            if own is not None and abs(count(ticks)) < 2**63 // 1000:
                return own(ticks)
            try:
                return timedelta(0, 0, count(ticks))
            except OverflowError:
                return count(ticks) / 10**6

        return length

    def _number(self) -> Convert:
        name, scale = self.time_kind.name, 10**self.decimals
        if self.step is not None:
            return None
        if name == "decimal":
            return lambda ticks: Decimal(ticks).scaleb(-self.decimals)
        return (lambda ticks: ticks / scale) if name == "float" or scale > 1 else None

    def resolution(self) -> tuple[str, int]:
        """A unit that holds every time, the column's own if it can, and its places."""
        places = {"s": 0, "ms": 3, "us": 6, "ns": 9}
        own = self.time_kind.unit
        if places.get(own, -1) >= self.decimals:
            return own, places[own]
        return ("us", 6) if self.decimals <= places["us"] else ("ns", 9)

    def _of_library(self, kind: Kind, numpy_type: str) -> Callable[[int], Any]:
        unit, places = self.resolution()
        make = getattr(importlib.import_module("numpy"), numpy_type)
        count = self.counter(places, of_lengths=numpy_type == "timedelta64")
        if kind.library == "numpy":
            return lambda ticks: make(count(ticks), unit)
        pandas = importlib.import_module("pandas")
        if numpy_type == "timedelta64":
            return lambda ticks: pandas.Timedelta(make(count(ticks), unit))
        if kind.zone is None:
            return lambda ticks: pandas.Timestamp(make(count(ticks), unit))
        return lambda ticks: pandas.Timestamp(
            make(count(ticks), unit), tz=UTC
        ).tz_convert(kind.zone)
