"""Time zones, windows, and labels that are dates."""

import pickle
from datetime import UTC, date, datetime, time, timedelta, timezone
from io import StringIO
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import polars as pl
import pytest

import pytgraph as tg

NEW_YORK = ZoneInfo("America/New_York")
# The middle two are the ends of a day of 23 hours.
LOCAL = [
    datetime.fromisoformat(f"2024-03-{text}")
    for text in ("09 23:30", "10 00:10", "10 23:30", "11 00:10")
]
ZONED = [moment.replace(tzinfo=NEW_YORK) for moment in LOCAL]
DAYS = [datetime(2024, 3, day, tzinfo=NEW_YORK) for day in (9, 10, 10, 11)]
FRAMES = [dict, pd.DataFrame, pl.DataFrame]


def path(times):
    return {"u": list("abcd"), "v": list("bcde"), "t": times}


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize("iso_times", [False, True])
@pytest.mark.parametrize(
    ("times", "zone"),
    [
        (ZONED, None),
        (LOCAL, "America/New_York"),
        ([moment.astimezone(UTC) for moment in ZONED], NEW_YORK),
    ],
)
def test_days_follow_the_zone(frame, iso_times, times, zone):
    graph = tg.Graph(frame(path(times)), step="1d", timezone=zone, iso_times=iso_times)
    for copy in (graph, pickle.loads(pickle.dumps(graph))):
        result = copy.reach(source="a")
        assert result.arrivals == {"b": DAYS[0], "c": DAYS[1]}
        assert result.arrivals["c"].utcoffset() == timedelta(hours=-5)
        assert result.input["timezone"] == "America/New_York"
        assert pickle.loads(pickle.dumps(result)).arrivals == result.arrivals
        assert copy.to_pandas()["time"].tolist() == DAYS
        assert copy.to_polars()["time"].to_list() == DAYS
        assert copy.info().last_time == DAYS[3]


def test_text_and_datetimes_mean_the_same_moment():
    text = pd.DataFrame(path(LOCAL)).to_csv(index=False)
    graphs = [
        tg.Graph(pl.DataFrame(path(ZONED))),
        tg.Graph(path(np.array(LOCAL, "datetime64[s]")), timezone=NEW_YORK),
        tg.read(StringIO(text), timezone=NEW_YORK),
    ]
    starts = ["2024-03-11", date(2024, 3, 11), LOCAL[3], ZONED[3].astimezone(UTC)]
    for start in [*starts, np.datetime64(LOCAL[3]), pd.Timestamp(LOCAL[3])]:
        for graph in graphs:
            assert graph.within(start=start).info().first_time == ZONED[3]
        read = tg.read(StringIO(text), timezone=NEW_YORK, start=start)
        assert read.info().time_edges == 1


@pytest.mark.parametrize("frame", FRAMES)
def test_a_ride_in_the_repeated_hour(frame):
    left = datetime.fromisoformat("2023-11-05 01:50")
    arrived = left.replace(minute=10)
    rides = frame({"u": ["a"], "v": ["b"], "departure": [left], "arrival": [arrived]})
    with pytest.raises(tg.InputError, match="timezone"):
        tg.Graph(rides)
    graph = tg.Graph(rides, timezone=NEW_YORK)
    assert graph.reach("a", metric="fastest").durations == {"b": timedelta(minutes=20)}
    assert list(graph.reach("a", end=left.replace(minute=20, fold=1)).arrivals) == ["b"]


def test_only_the_column_of_times_gives_the_zone():
    graph = tg.Graph(pl.DataFrame(path(LOCAL) | {"noted": ZONED}), t="t")
    assert graph.info().first_time == LOCAL[0]
    assert "timezone" not in graph.info().input
    india = timezone(timedelta(hours=5, minutes=30))
    graph = tg.Graph(path([moment.astimezone(india) for moment in ZONED]))
    assert graph.info().input["timezone"] == "+05:30"
    with pytest.raises(tg.UsageError, match="timezone"):
        tg.Graph(path(LOCAL), timezone="Mars/Olympus")


def test_plain_dates_stay_dates_in_a_zone():
    days = [moment.date() for moment in LOCAL]
    for frame in FRAMES:
        graph = tg.Graph(frame(path(days)), timezone="Asia/Tokyo", step="1d")
        assert graph.info().first_time == days[0]


def test_a_doubtful_window_warns():
    graph = tg.Graph(path(LOCAL))
    with pytest.warns(UserWarning, match="keep no edge"):
        graph.within(start="2025-01-01")
    with pytest.warns(UserWarning, match="keep no edge"):
        tg.Graph(path(LOCAL), start="2025-01-01")
    with pytest.warns(UserWarning, match="start of that day"):
        graph.reach("a", end=date(2024, 3, 10))
    assert not graph.snapshot("2025-01-01").edges


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(
    "labels",
    [
        [date(2024, 1, day) for day in (1, 2, 3)],
        [LOCAL[0], LOCAL[1], LOCAL[2].replace(microsecond=5)],
        ZONED[:3],
        [time(9), time(9, 30, 0, 500), time(17)],
        [timedelta(hours=-1), timedelta(seconds=1.5), timedelta(days=2)],
    ],
)
def test_labels_that_are_times_go_in_as_they_came_in_or_came_back(frame, labels):
    first, second, third = labels
    edges = frame({"u": [first, second], "v": [second, third], "t": [1, 2]})
    graph = tg.Graph(edges, vertices=labels)
    assert len(graph.labels) == 3
    arrivals = graph.reach(first).arrivals
    middle, last = sorted(arrivals, key=arrivals.get)
    for source, target in [(second, third), (middle, last)]:
        assert graph.reach(source, target).walk == [
            {"from": middle, "to": last, "time": 2}
        ]
        assert graph.explore(first, visit=[target]).arrival_time == 2
        assert set(graph.labels) - set(tg.Graph(edges, without=target).labels) == {last}
    assert tg.Graph(edges, vertices=graph.labels).labels == graph.labels


def test_ids_held_as_large_floats_warn():
    edges = pd.DataFrame({"u": [2.0**60, 1.0], "v": [1.0, 2.0], "t": [1, 2]})
    with pytest.warns(UserWarning, match="2\\^53"):
        tg.Graph(edges)
