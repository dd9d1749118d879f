"""Tables that other libraries write, or hold in memory, read the same as their CSV twins."""

import csv
import io
import sqlite3
import warnings
from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import Random
from uuid import UUID

import duckdb
import networkx as nx
import openpyxl
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
import pytest
import xlsxwriter
from python_calamine import CalamineWorkbook
from typed_columns import READABLE, UNREADABLE, WORDS, clock, day, length, moment

import pytgraph as tg

ROWS = 24
FIRST_DAY = date(2024, 3, 1)
# A column without a zone must follow this one, and a column with one must not.
ZONE = {"timezone": "America/New_York"}
DUCKDB = duckdb.connect(config={"threads": 1})


def content(graph):
    graph.save("content.csv")
    return Path("content.csv").read_text(encoding="utf-8")


def quietly(read, *arguments, **keywords):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", tg.InputWarning)
        return content(read(*arguments, **keywords))


def twin(columns, **reading):
    text = io.StringIO()
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return quietly(tg.read, io.StringIO(text.getvalue()), **reading)


def ipc(new, **options):
    def write(table, path):
        with new(path, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as file:
            file.write_table(table, max_chunksize=7)

    return write


def by_duckdb(version):
    def write(table, path):
        DUCKDB.register("edges", table)
        DUCKDB.execute(
            f"copy edges to '{path}' (format parquet, parquet_version {version})"
        )

    return write


def parquet(**options):
    return lambda table, path: pq.write_table(table, path, row_group_size=7, **options)


WRITERS = {
    "pyarrow": parquet(),
    "pyarrow, plain": parquet(
        use_dictionary=False, data_page_version="2.0", store_decimal_as_integer=True
    ),
    "pyarrow, as Spark": parquet(flavor="spark", compression="zstd"),
    "pandas": lambda table, path: table.to_pandas().to_parquet(path),
    "polars": lambda table, path: pl.from_arrow(table).write_parquet(path),
    "DuckDB": by_duckdb("v1"),
    "DuckDB, version 2": by_duckdb("v2"),
    "Arrow file": ipc(pa.ipc.new_file, compression="lz4"),
    "Arrow stream": ipc(pa.ipc.new_stream, compression="zstd"),
    "Arrow by polars": lambda table, path: pl.from_arrow(table).write_ipc(path),
}
FRAMES = {
    "pyarrow": lambda table: table,
    "pandas": lambda table: table.to_pandas(),
    "pandas, arrow": lambda table: table.to_pandas(types_mapper=pd.ArrowDtype),
    "polars": pl.from_arrow,
    "DuckDB": DUCKDB.from_arrow,
}
# A library refuses a type in its own way.
DECLINED = (
    pa.ArrowException,
    pl.exceptions.PolarsError,
    pl.exceptions.PanicException,
    duckdb.Error,
)


def edges(name, has_nulls):
    """A table with a column of this type, and its twin."""
    column, draw = READABLE[name], Random(name)
    plain = {
        "source": [f"u{row % 5}" for row in range(ROWS)],
        "target": [f"v{row}" for row in range(ROWS)],
        "time": [FIRST_DAY + timedelta(days=row) for row in range(ROWS)],
    }
    arrays, texts = dict(plain), dict(plain)
    for role in {"label": ["source", "target"]}.get(column.role, [column.role]):
        values = [column.draw(draw) for _ in range(ROWS)]
        if has_nulls:
            values[3] = values[8] = None
        arrays[role] = column.array(values)
        texts[role] = ["" if value is None else column.text(value) for value in values]
    return pa.table(arrays), texts


def is_changed(library, name, is_frame):
    """Whether the library itself makes something else of such a column."""
    if name.startswith("period"):
        return "DuckDB" in library or library == "pandas, arrow"
    if "polars" in library:
        return name in ("uuid", "decimal256")
    # These become Python's objects: bytes are labels as they print, and times count seconds.
    is_object = "binary" in name or name in ("time32", "time64")
    return is_frame and "pandas" in library and is_object


def disagreements(libraries, read):
    """The types that do not read as their twins, and how many were compared."""
    wrong, compared = [], 0
    for name in READABLE:
        # pandas would round these beside a null.
        has_nulls = name not in ("int64", "uint64")
        table, texts = edges(name, has_nulls)
        has_dates = name.startswith(("date", "timestamp", "period", "coded date"))
        reading = {"skip_bad_rows": has_nulls} | (ZONE if has_dates else {})
        expected = twin(texts, **reading)
        for library, convert in libraries.items():
            if is_changed(library, name, read is tg.Graph):
                continue
            try:
                source = convert(table)
            except DECLINED:
                continue
            compared += 1
            try:
                found = quietly(read, source, **reading)
            except tg.Error as error:
                found = str(error)
            if found != expected:
                wrong.append((name, library, found[:200], expected[:200]))
    return wrong, compared


def saving(write):
    def save(table):
        write(table, "table")
        return "table"

    return save


FILES = {name: saving(write) for name, write in WRITERS.items()}
files_and_frames = pytest.mark.parametrize(
    ("libraries", "read"),
    [(FILES, tg.read), (FRAMES, tg.Graph)],
    ids=["files", "frames"],
)


@files_and_frames
def test_every_type_reads_as_its_twin(libraries, read):
    wrong, compared = disagreements(libraries, read)
    assert wrong == []
    assert compared > 0.8 * len(READABLE) * len(libraries)


@files_and_frames
@pytest.mark.parametrize("name", UNREADABLE)
def test_any_other_type_is_harmless_or_refused_by_its_name(libraries, read, name):
    array, word = UNREADABLE[name]
    columns = {"source": ["a", "b", "c"], "target": ["b", "c", "d"], "time": [1, 2, 3]}
    table, compared = pa.table({"other": array, **columns}), 0
    for library, convert in libraries.items():
        try:
            source = convert(table)
        except DECLINED:
            continue
        compared += 1
        assert content(read(source)) == twin(columns), library
        # pandas holds most of these as Python's objects, which are named by their value.
        named = (
            None if library.startswith("pandas") and read is tg.Graph else f"(?i){word}"
        )
        with pytest.raises(tg.InputError, match=named):
            read(convert(table), columns="u=source,v=target,t=other")
    assert compared > 0


@pytest.mark.parametrize("dtype", [pl.Int128, pl.UInt128])
@pytest.mark.parametrize(
    "write", [pl.DataFrame.write_parquet, pl.DataFrame.write_ipc, None]
)
def test_the_wide_integers_of_polars(dtype, write):
    ids = [1, 2**127 - 1, -(2**127) if dtype == pl.Int128 else 2**128 - 1]
    columns = {"source": ids, "target": [7, 8, 9], "time": [1, 2, 3]}
    frame = pl.DataFrame(columns, schema_overrides={"source": dtype, "target": dtype})
    if write:
        write(frame, "table")
    assert quietly(tg.read if write else tg.Graph, "table" if write else frame) == twin(
        columns
    )


@pytest.mark.parametrize("kind", ["date", "timestamp", "timestamptz", "timestamp_ns"])
def test_the_infinities_of_duckdb_are_open_ends(kind):
    rows = [("a", "b", "-infinity", "2024-05-02"), ("b", "c", "2024-05-01", "infinity")]
    query = f"""select u, v, s::{kind} as start, e::{kind} as "end"
                from (values {rows[0]}, {rows[1]}) as rows(u, v, s, e)"""
    DUCKDB.execute("set timezone = 'UTC'")
    DUCKDB.sql(query).write_parquet("table")
    expected = twin(dict(zip(["u", "v", "start", "end"], zip(*rows))))
    assert content(tg.read("table")) == content(tg.Graph(DUCKDB.sql(query))) == expected


@pytest.mark.parametrize("write", [pd.DataFrame.to_parquet, pd.DataFrame.to_feather])
def test_an_index_that_pandas_stores_as_a_range(write):
    columns = {"source": list("abc"), "target": list("bcd")}
    write(pd.DataFrame(columns, pd.RangeIndex(9, 2, -3, name="time")), "table")
    assert content(tg.read("table")) == twin(columns | {"time": [9, 6, 3]})


@pytest.mark.parametrize("keys", [["time"], ["source", "time"]])
@pytest.mark.parametrize("writer", ["parquet", "feather", "csv", "polars", "DuckDB"])
def test_partitioned_folders(writer, keys):
    draw = Random(1)
    columns = {
        "source": [draw.choice([*WORDS, "a/b=c%20"]) for _ in range(ROWS)],
        "target": [f"v{row}" for row in range(ROWS)],
        "time": [
            datetime.combine(FIRST_DAY, time(draw.randrange(3), 30))
            for _ in range(ROWS)
        ],
    }
    table = pa.table(columns)
    if writer == "polars":
        pl.from_arrow(table).write_parquet("parts", partition_by=keys)
    elif writer == "DuckDB":
        DUCKDB.from_arrow(table).write_parquet("parts", partition_by=keys)
    else:
        ds.write_dataset(
            table, "parts", format=writer, partitioning=keys, partitioning_flavor="hive"
        )
    assert content(tg.read("parts")) == twin(columns)


CELLS = {
    "whole": lambda r: r.randrange(-(10**12), 10**12),
    "decimal": lambda r: r.randrange(10**9) / 100,
    "date": day,
    "datetime": moment,
    "time": lambda r: moment(r).time(),
    "elapsed": length,
}
FORMATS = {
    datetime: "dd/mm/yy hh:mm",
    date: "d mmm yyyy",
    time: "h:mm AM/PM",
    timedelta: "[h]:mm:ss",
}


def by_openpyxl(rows, merges, is_other):
    book = openpyxl.Workbook(iso_dates=is_other)
    book.active.append(["x", "y", 1])
    book.active.sheet_state = "hidden"
    sheet = book.create_sheet("Calls")
    for row in rows:
        sheet.append(row)
    for first, last in merges:
        sheet.merge_cells(f"A{first + 1}:A{last + 1}")
    book.active = 1
    book.save("book.xlsx")


def by_xlsxwriter(rows, merges, is_other):
    with xlsxwriter.Workbook("book.xlsx", {"date_1904": is_other}) as book:
        sheet = book.add_worksheet("Calls")
        looks = {
            kind: book.add_format({"num_format": code})
            for kind, code in FORMATS.items()
        }
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell, looks.get(type(cell)))
        for first, last in merges:
            sheet.merge_range(first, 0, last, 0, rows[first][0])


def cell_text(cell):
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return clock(cell) if isinstance(cell, timedelta) else str(cell)


def sheet_twin(rows):
    return twin(
        {name: map(cell_text, cells) for name, *cells in zip(*rows, strict=True)}
    )


@pytest.mark.parametrize("is_other", [False, True])
@pytest.mark.parametrize("write", [by_openpyxl, by_xlsxwriter])
@pytest.mark.parametrize("kind", CELLS)
def test_workbooks_read_as_their_twins_and_as_calamine_reads_them(
    kind, write, is_other
):
    draw = Random(kind)
    labels = [*WORDS, 12, 2.5, True, "_x0041_ <&>"]
    rows = [["source", "target", "time"]]
    rows += [[*draw.sample(labels, 2), CELLS[kind](draw)] for _ in range(ROWS)]
    if write is by_openpyxl:
        # It does not escape what looks like an escape, so every reader sees the letter A.
        rows = [
            [
                cell.replace("_x0041_", "A") if isinstance(cell, str) else cell
                for cell in row
            ]
            for row in rows
        ]
    write(rows, [], is_other)
    found = quietly(tg.read, "book.xlsx")
    assert found == sheet_twin(rows)
    theirs = CalamineWorkbook.from_path("book.xlsx").get_sheet_by_name("Calls")
    assert found == sheet_twin(theirs.to_python())

    merges = [(2, 4), (9, 10)]
    write(rows, merges, is_other)
    for first, last in merges:
        for row in rows[first : last + 1]:
            row[0] = rows[first][0]
    assert quietly(tg.read, "book.xlsx") == sheet_twin(rows)


def test_gexf_goes_both_ways_with_networkx():
    theirs = nx.Graph(mode="dynamic")
    theirs.add_edge("Zoë", "a & b", spells=[(1, 2), (8, 9)])
    theirs.add_edge("a & b", "c", start=4, end=5)
    nx.write_gexf(theirs, "theirs.gexf")
    graph = tg.read("theirs.gexf")
    rows = [("Zoë", "a & b", 1, 2), ("Zoë", "a & b", 8, 9), ("a & b", "c", 4, 5)]
    assert content(graph) == twin(dict(zip(["u", "v", "start", "end"], zip(*rows))))
    graph.save("ours.gexf")
    again = nx.read_gexf("ours.gexf")
    assert again.edges["Zoë", "a & b"]["spells"] == [(1, 2), (8, 9)]
    assert again.edges["c", "a & b"]["spells"] == [(4, 5)]


@pytest.mark.parametrize(
    ("zone", "hours"),
    [("+05", 5), ("-0700", -7), ("+05:30", 5.5), ("utc", 0), ("Z", 0)],
)
def test_a_frames_zone_may_be_spelt_in_any_way(zone, hours):
    times = pa.array([0], pa.timestamp("s", zone))
    unused = pa.array([0], pa.timestamp("s", "Mars/Olympus"))
    graph = tg.Graph(pa.table({"u": ["a"], "v": ["b"], "t": times, "seen": unused}))
    arrival = graph.reach(source="a").arrivals["b"]
    assert (arrival.timestamp(), arrival.utcoffset()) == (0, timedelta(hours=hours))
    with pytest.raises(tg.Error, match="Mars/Olympus"):
        tg.Graph(pa.table({"u": ["a"], "v": ["b"], "t": unused}))


def test_a_frames_uuids_come_back_as_such():
    a, b = UUID(int=1), UUID(int=2)
    ends = {
        name: pa.array([end.bytes], pa.uuid()) for name, end in [("u", a), ("v", b)]
    }
    assert tg.Graph(pa.table(ends | {"t": [4]})).reach(source=a).arrivals == {b: 4}


def test_a_generator_runs_on_the_callers_thread():
    schema = pa.schema({"u": pa.int64(), "v": pa.int64(), "t": pa.int64()})
    # A connection refuses to be used from another thread.
    connection = sqlite3.connect(":memory:")

    def batches():
        for number in range(3):
            row = connection.execute("select ?1, ?1 + 1, ?1", [number]).fetchone()
            yield pa.record_batch([[value] for value in row], schema)

    graph = tg.Graph(pa.RecordBatchReader.from_batches(schema, batches()))
    connection.close()
    assert graph.reach(source=0).arrivals == {1: 0, 2: 1, 3: 2}


class Opaque:
    __hash__ = None

    def __repr__(self):
        raise RuntimeError("no text")


@pytest.mark.parametrize(
    "frame",
    [
        lambda: pl.DataFrame({"x": pl.Series([Opaque()] * 2, dtype=pl.Object)}),
        lambda: pl.DataFrame({"x": pl.Series([[1], [2]], dtype=pl.List(pl.Int128))}),
        lambda: pl.DataFrame({"x": [None, None]}),
        lambda: pd.DataFrame({"x": [Opaque(), Opaque()]}),
        lambda: pd.DataFrame({"x": [1j, 2j]}),
        lambda: pd.DataFrame({"x": pd.interval_range(0, 2)}),
        lambda: pd.DataFrame({"x": pd.arrays.SparseArray([0, 1])}),
        lambda: pd.DataFrame({"x": [date.min, date.max]}),
        lambda: pd.DataFrame({"x": [timedelta.max, timedelta.min]}, dtype=object),
        lambda: pd.DataFrame({"x": [10**400, 0.5]}, dtype=object),
        lambda: pd.DataFrame({"x": ["\ud800", "b"]}, dtype=object),
        lambda: pa.table({"x": pa.array([2**63 - 2, 1 - 2**63], pa.timestamp("s"))}),
        lambda: pa.table({"x": pa.array([b"\xff", b"a"])}),
        lambda: pa.table({"x": pa.array([100, 200], pa.decimal128(21, -2))}),
    ],
)
def test_an_unused_column_is_harmless_and_a_used_one_raises_only_our_errors(frame):
    columns = {"u": ["a", "b"], "v": ["b", "c"], "t": [1, 2]}
    table = frame()
    for name, values in columns.items():
        if isinstance(table, pa.Table):
            table = table.append_column(name, [values])
        elif isinstance(table, pl.DataFrame):
            table = table.with_columns(pl.Series(name, values))
        else:
            table[name] = values
    assert content(tg.Graph(table)) == twin(columns)
    for roles in ["u=x,v=v,t=t", "u=u,v=v,t=x"]:
        try:
            quietly(tg.Graph, table, columns=roles)
        except tg.Error as error:
            assert not isinstance(error, tg.InternalError)
