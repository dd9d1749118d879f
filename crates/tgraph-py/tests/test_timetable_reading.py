"""Reading and storing timetables: feeds, frames with trips, and pickles."""

import pickle
from datetime import timedelta

import pandas as pd
import polars as pl
import pytest

import pytgraph as tg

FLIGHTS = {
    "from": ["a", "b", "b", "b"],
    "to": ["b", "c", "d", "d"],
    "departure": [0, 11, 12, 30],
    "arrival": [10, 20, 20, 40],
    "flight": [1, 1, 2, None],
}


@pytest.fixture
def read(root):
    feeds = root / "crates/tgraph-cli/tests/feeds"
    return lambda name, **keywords: tg.read(feeds / name, date="2024-05-15", **keywords)


def minutes_at_c(graph):
    return graph.reach("A").arrivals["C"] // 60


def test_the_flags_of_a_feed_are_keywords(read):
    assert minutes_at_c(read("minimum")) == 8 * 60 + 40
    assert minutes_at_c(read("minimum", bare=True)) == 8 * 60 + 20
    assert minutes_at_c(read("next-day", days=2)) == 30 * 60 + 20
    assert minutes_at_c(read("nearby", walk=300)) == 8 * 60 + 25
    for slower in ({"walk_speed": 0.01}, {"change_time": timedelta(hours=5)}):
        assert "C" not in read("nearby", walk=300, **slower).reach("A").arrivals
    with pytest.warns(UserWarning, match="`walk` 300"):
        read("nearby")
    with pytest.raises(tg.UsageError, match="`change_time`"):
        read("minimum", bare=True, change_time=60)


@pytest.mark.parametrize("frame", [dict, pd.DataFrame, pl.DataFrame])
def test_a_frame_has_trips_and_a_change_time(frame):
    graph = tg.Graph(frame(FLIGHTS), trip="flight", change_time=5)
    assert graph.reach("a").arrivals == {"b": 10, "c": 20, "d": 40}
    graph = tg.Graph(frame(FLIGHTS), change_time=2)
    assert graph.reach("a").arrivals == {"b": 10, "d": 20}


def test_pickles_and_files_keep_the_rules_or_say_that_they_cannot(read):
    graph = read("nearby", walk=300, change_time=60)
    result = graph.reach("A")
    copy = pickle.loads(pickle.dumps(graph))
    assert copy.reach("A").to_dict() == result.to_dict()
    assert tg.verify(copy, result).valid
    graph.save("day.json")
    assert tg.read("day.json").info().change_time == 60
    with pytest.warns(UserWarning, match="cannot hold the trips"):
        graph.save("day.csv")


def test_a_result_without_rules_is_verified_without_them(read):
    released = read("minimum", bare=True).reach("A").to_dict()
    del released["input"]["bare"]
    assert tg.verify(read("minimum"), released).valid
    released["input"]["bare"] = False
    with pytest.raises(tg.RejectedError):
        tg.verify(read("minimum"), released)
