"""Seeded columns of every Arrow type, each with the text that a CSV file would hold."""

from collections.abc import Callable
from datetime import UTC, date, datetime, timedelta
from decimal import Decimal
from random import Random
from typing import Any, NamedTuple
from uuid import UUID

import pandas as pd
import pyarrow as pa

EPOCH = datetime(1970, 1, 1, tzinfo=UTC).replace(tzinfo=None)
WORDS = [
    "ann",
    "Zoë",
    "07",
    "7",
    "a, b",
    'the "boss"',
    "李雷",
    "a label of over 12 bytes",
]


class Column(NamedTuple):
    role: str
    """label, time or duration."""
    type: Any
    draw: Callable[[Random], Any]
    text: Callable[[Any], str] = str

    def array(self, values: list[Any]) -> Any:
        if isinstance(self.type, str):
            return pa.array(pd.array(values, dtype=self.type))
        if pa.types.is_dictionary(self.type):
            return pa.array(values, self.type.value_type).dictionary_encode()
        if self.type == pa.uuid():
            values = [value and value.bytes for value in values]
        return pa.array(values, self.type)


def integer(bits: int, is_signed: bool) -> Column:
    low = -(2 ** (bits - 1)) if is_signed else 0
    choices = [low, low + 2**bits - 1, 0, 1, 2, 100]
    name = f"{'' if is_signed else 'u'}int{bits}"
    return Column("label", pa.type_for_alias(name), lambda r: r.choice(choices))


def decimal(role: str, type_: Any, digits: int) -> Column:
    def draw(r: Random) -> Decimal:
        return Decimal(r.randrange(-(10**digits), 10**digits)).scaleb(
            -min(type_.scale, 3)
        )

    # With a point and an exponent, no comma is needed to tell what the mark means.
    text = (lambda d: f"{d.normalize():f}") if role == "label" else "{:e}".format
    return Column(role, type_, draw, text)


def moment(r: Random, unit: str = "ms") -> datetime:
    step = {"s": 10**6, "ms": 10**3}.get(unit, 1)
    return EPOCH + timedelta(
        microseconds=r.randrange(-(10**15), 2 * 10**15) // step * step
    )


def timestamp(unit: str, zone: str | None) -> Column:
    def draw(r: Random) -> datetime:
        return moment(r, unit).replace(tzinfo=zone and UTC)

    return Column("time", pa.timestamp(unit, zone), draw, datetime.isoformat)


def length(r: Random, unit: str = "ms") -> timedelta:
    milliseconds = r.randrange(1, 3 * 10**8)
    return timedelta(milliseconds=milliseconds * (1000 if unit == "s" else 1))


def clock(span: timedelta) -> str:
    minutes, seconds = divmod(span // timedelta(seconds=1), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}.{span.microseconds:06}"


def period(frequency: str) -> Column:
    return Column(
        "time",
        f"period[{frequency}]",
        lambda r: pd.Period(moment(r), frequency),
        lambda value: value.start_time.isoformat(),
    )


def day(r: Random) -> date:
    return moment(r).date()


READABLE: dict[str, Column] = {
    **{f"int{bits}": integer(bits, True) for bits in (8, 16, 32, 64)},
    **{f"uint{bits}": integer(bits, False) for bits in (8, 16, 32, 64)},
    **{
        str(type_): Column("label", type_, lambda r: r.choice(WORDS))
        for type_ in (pa.string(), pa.large_string(), pa.string_view())
    },
    **{
        str(type_): Column(
            "label", type_, lambda r: b"%04d" % r.randrange(9), bytes.decode
        )
        for type_ in (pa.binary(), pa.large_binary(), pa.binary_view(), pa.binary(4))
    },
    "category": Column(
        "label", pa.dictionary(pa.int32(), pa.string()), lambda r: r.choice(WORDS)
    ),
    "bool": Column(
        "label", pa.bool_(), lambda r: r.random() < 0.5, lambda b: str(b).lower()
    ),
    "uuid": Column("label", pa.uuid(), lambda r: UUID(int=r.randrange(9) * 37**23)),
    "decimal id": decimal("label", pa.decimal128(30, 0), 25),
    "decimal32": decimal("time", pa.decimal32(7, 3), 6),
    "decimal64": decimal("time", pa.decimal64(15, 3), 6),
    "decimal128": decimal("time", pa.decimal128(38, 18), 12),
    "decimal256": decimal("time", pa.decimal256(50, 20), 12),
    "float16": Column("time", pa.float16(), lambda r: r.randrange(-99, 99) / 4),
    "float32": Column("time", pa.float32(), lambda r: r.randrange(-9999, 9999) / 100),
    "float64": Column("time", pa.float64(), lambda r: r.randrange(10**14) / 10**4),
    "date32": Column("time", pa.date32(), day),
    "date64": Column("time", pa.date64(), day),
    "coded date": Column("time", pa.dictionary(pa.int32(), pa.date32()), day),
    "time32": Column("time", pa.time32("s"), lambda r: moment(r, "s").time()),
    "time64": Column("time", pa.time64("ns"), lambda r: moment(r, "us").time()),
    **{f"timestamp {unit}": timestamp(unit, None) for unit in ("s", "ms", "us", "ns")},
    "timestamp, zoned": timestamp("us", "Asia/Kolkata"),
    **{
        f"duration {unit}": Column(
            "duration", pa.duration(unit), lambda r, unit=unit: length(r, unit), clock
        )
        for unit in ("s", "ms", "us", "ns")
    },
    "interval": Column(
        "duration",
        pa.month_day_nano_interval(),
        lambda r: pa.MonthDayNano([0, r.randrange(9), r.randrange(10**7) * 10**6]),
        lambda span: clock(timedelta(span.days, 0, span.nanoseconds // 1000)),
    ),
    **{
        f"period {frequency}": period(frequency)
        for frequency in (
            "Y-JUN",
            "Q-DEC",
            "Q-MAR",
            "M",
            "W-SUN",
            "W-WED",
            "D",
            "15min",
            "ms",
        )
    },
}

# Each has three rows, and the word by which a refusal names it.
UNREADABLE: dict[str, tuple[Any, str]] = {
    "list": (pa.array([[1], [], None]), "list"),
    "list of views": (
        pa.array([[WORDS[-1]], [], None], pa.large_list(pa.string_view())),
        "list",
    ),
    "fixed list": (pa.array([[1, 2]] * 3, pa.list_(pa.int8(), 2)), "list"),
    "list view": (pa.array([[1], [], None], pa.list_view(pa.int8())), "list"),
    "struct": (pa.array([{"x": 1, "y": {"z": "a"}}] * 3), "struct"),
    "map": (pa.array([[("k", 1)]] * 3, pa.map_(pa.string(), pa.int8())), "map|list"),
    "union": (
        pa.UnionArray.from_dense(
            pa.array([0, 1, 0], pa.int8()),
            pa.array([0, 0, 1], pa.int32()),
            [pa.array([1, 2]), pa.array(["a"])],
        ),
        "union|struct",
    ),
    "run ends": (
        pa.RunEndEncodedArray.from_arrays([3], pa.array([[7]])),
        "run-?end|list",
    ),
    "months": (pa.array([pa.MonthDayNano([1, 0, 0])] * 3), "months"),
    "huge decimal": (
        pa.array([Decimal(10**50)] * 3, pa.decimal256(60, 0)),
        "38 digits|large|range",
    ),
}
