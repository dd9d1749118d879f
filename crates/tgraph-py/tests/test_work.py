"""Limits, errors, threads and interruptions."""

import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import threading
from io import StringIO
from pathlib import Path

import pytest

import pytgraph as tg
from pytgraph import _limits, _native

# A search that nothing but the test ends in time.
ENDLESS = {"delta": 30, "time_limit": 60}


@pytest.fixture(scope="module")
def hard():
    return tg.generate("uniform", vertices=60, contacts=4000, steps=600, seed=1)


@pytest.fixture
def small():
    return tg.Graph([("ann", "bo", 1), ("bo", "cy", 2)])


@pytest.mark.skipif(os.name == "nt", reason="it sends SIGINT")
def test_ctrl_c_from_a_thread_that_ran_meanwhile(hard):
    """The thread can only run, and so send the signal, if the GIL is free."""
    solving = threading.Event()

    def interrupt():
        solving.wait()
        os.kill(os.getpid(), signal.SIGINT)

    thread = threading.Thread(target=interrupt)
    thread.start()
    with pytest.raises(KeyboardInterrupt):
        hard.match(**ENDLESS, progress=lambda _: solving.set())
    thread.join()


def test_the_gil_is_free_without_a_callback(hard):
    turns, done = [], threading.Event()

    def count():
        while not done.wait(0.001):
            turns.append(None)

    thread = threading.Thread(target=count)
    thread.start()
    hard.match(delta=30, time_limit=1)
    seen = len(turns)
    done.set()
    thread.join()
    assert seen > 20


def test_a_callback_that_raises_stops_the_search_and_keeps_its_best(hard):
    heard = []

    def stop(progress):
        heard.append(progress)
        if len(heard) == 5:
            raise TimeoutError

    with pytest.raises(TimeoutError) as caught:
        hard.match(**ENDLESS, progress=stop)
    assert all(
        isinstance(progress, tg.Progress) and progress.stage for progress in heard
    )
    best = caught.value.result
    assert 0 < best.size == len(best.matching) < best.upper_bound


def test_progress_shows_a_line_and_takes_it_away(hard, capsys, monkeypatch):
    monkeypatch.setattr(_limits, "QUIET_SECONDS", 0)
    hard.match(delta=30, time_limit=0.3, progress=True)
    shown = capsys.readouterr().err
    assert shown.strip() and shown.endswith(" \r")


@pytest.mark.skipif(not hasattr(_native, "_panic_in_worker"), reason="a release build")
def test_a_panic_is_an_exception(small):
    with pytest.raises(tg.InternalError, match="on purpose"):
        _native._panic_in_worker(_limits.Budget())
    assert small.info().vertices == 3


@pytest.mark.skipif(not hasattr(os, "fork"), reason="no fork")
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_forked_process_can_solve(small):
    counts = small.reach(all=True)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(small.reach, kwds={"all": True}).get(60) == counts


def test_threads_change_no_answer():
    graph = tg.generate("bursty", vertices=20, contacts=200, seed=2)
    assert graph.match(delta=20, threads=1) == graph.match(delta=20, threads=3)


@pytest.mark.parametrize(
    ("ask", "error", "message"),
    [
        (lambda g: g.reach("anne"), tg.UnknownVertexError, 'nearest labels are "ann"'),
        (lambda g: g.reach(), tg.UsageError, "`source`"),
        (lambda g: g.reach([]), tg.UsageError, "empty"),
        (lambda g: g.reach("ann", metric="best"), tg.UsageError, "foremost"),
        (
            lambda g: g.reach("ann", start=5, end=1),
            tg.UsageError,
            "`start` is after `end`",
        ),
        (lambda g: g.match(), tg.UsageError, "`delta`"),
        (lambda g: g.match(delta=-1), tg.UsageError, "more than zero"),
        (lambda g: g.match(delta=float("nan")), tg.UsageError, "not a length"),
        (lambda g: g.match(delta=[1]), tg.UsageError, "timedelta"),
        (lambda g: g.cover(seed=-1), tg.UsageError, "-1"),
        (lambda g: g.cover(algorithm="magic"), tg.UsageError, "magic"),
        (lambda g: g.cover(threads=0), tg.UsageError, "`threads`"),
        (lambda g: g.cover(time_limit=-1), tg.UsageError, "`time_limit`"),
        (lambda g: g.cover(memory_limit="much"), tg.UsageError, "`memory_limit`"),
        (lambda g: g.cover(memory_limit=10), tg.RefusedError, "memory"),
        (lambda g: g.fit(memory=99), tg.Error, "99"),
        (lambda g: g.fit().arrival("ann", "cy", epsilon=0), tg.Error, "(?i)epsilon|ε"),
        (lambda g: g.reach("ann").save("r.svg"), tg.UsageError, "no picture"),
        (lambda g: g.save("nowhere/g.csv"), tg.UsageError, "folder"),
        (lambda g: g.cover().detached().verify(), tg.UsageError, "detached"),
        (
            lambda g: g.cover().verify(tg.Graph([("x", "y", 1)])),
            tg.RejectedError,
            "rejected",
        ),
        (lambda g: tg.read("absent.csv"), tg.FileError, "absent.csv"),
        (lambda g: tg.generate("uniform", contacts=10**15), tg.RefusedError, "memory"),
        (lambda g: tg.Model([("a", "b", 1.5)]), tg.InputError, "1.5"),
        (lambda g: tg.Model([("a", "b")]), tg.UsageError, "rows"),
    ],
)
def test_a_fault_has_its_class_and_survives_pickling(small, ask, error, message):
    with pytest.raises(error, match=message) as caught:
        ask(small)
    again = pickle.loads(pickle.dumps(caught.value))
    assert (type(again), str(again)) == (type(caught.value), str(caught.value))


def test_a_misspelt_keyword_or_key_is_refused(small):
    for call in (
        lambda: small.cover(seeds=1),
        lambda: tg.read("x", steps=2),
        lambda: tg.Graph([], w=1),
    ):
        with pytest.raises(TypeError, match="unexpected keyword"):
            call()
    with pytest.raises(AttributeError, match="it has .*arrivals"):
        _ = small.reach("ann").departures


def test_a_file_has_its_faults_placed_and_its_oddities_warned_of():
    Path("log.csv").write_text("u,v,t\nBob,bob,1\nBob,cy,soon\n")
    with pytest.raises(tg.InputError, match="`skip_bad_rows`") as caught:
        tg.read("log.csv")
    assert (caught.value.row, caught.value.column) == (3, 3)
    with pytest.warns(tg.InputWarning) as warnings:
        tg.read("log.csv", skip_bad_rows=True)
    assert any("different vertices" in str(warning.message) for warning in warnings)
    assert {warning.filename for warning in warnings} == {__file__}


def test_no_output_replaces_the_input():
    Path("log.csv").write_text("u,v,t\na,b,1\n")
    graph = tg.read("log.csv")
    for saved in (graph, graph.cover(), graph.fit()):
        with pytest.raises(tg.UsageError, match="it is the input"):
            saved.save("./log.csv")
    assert Path("log.csv").read_text() == "u,v,t\na,b,1\n"


def test_weights_are_not_taken_from_a_file_that_has_changed():
    Path("log.csv").write_text("u,v,t,weight\na,b,1,2\n")
    graph = tg.read("log.csv")
    os.utime("log.csv", ns=(1, 1))
    with pytest.raises(tg.UsageError, match="without weights"):
        graph.match(delta=1, weighted=True)


def test_options_are_spelled_as_keywords(small):
    with pytest.raises(
        tg.UsageError, match="give `source`, `target` or both; or else `all`"
    ):
        small.reach()
    with pytest.raises(tg.InputError, match="Give `date_order` dmy"):
        tg.Graph([("a", "b", "01/02/2024")])
    with pytest.warns(tg.InputWarning, match="`step` 100 puts all"):
        tg.Graph([("a", "b", 1), ("b", "c", 2)], step=100)
    with pytest.warns(tg.InputWarning, match="give `step` 1000"):
        tg.Graph([("a", "b", 0), ("b", "c", 1000)]).fit()


def test_the_callers_text_is_never_taken_for_an_option(small):
    with pytest.raises(tg.FileError, match="^--from: cannot be read"):
        tg.read("--from")
    with pytest.raises(
        tg.InputError, match="the columns: --to, --max-wait, t. Give `columns`"
    ):
        tg.Graph({"--to": ["a"], "--max-wait": ["b"], "t": [1]}, columns="u=x,v=y,t=t")
    with pytest.raises(tg.UsageError, match="^cannot write --all/x.csv"):
        small.save("--all/x.csv")
    with pytest.warns(tg.InputWarning, match="rows, give `without`=--foo$"):
        tg.read(StringIO("1 2 1\n2 3 2\n3 4 3\n4 --foo 4\n"), columns="u,v,t")
    label = "x: see --json or --output"
    star = tg.Graph([("hub", f"{label} {t}", t) for t in range(10)])
    summary = str(star.reach(source="hub"))
    assert summary.count(label) == 8
    assert summary.endswith("and 2 more")


SAVER = """
import os, signal, sys
import pytgraph as tg

def end_once_there_is_a_draft(_):
    if os.listdir():
        os.kill(os.getpid(), signal.Signals[sys.argv[1]])

graph = tg.generate("uniform", contacts=200_000)
graph.save("g.csv.gz", progress=end_once_there_is_a_draft)
"""


@pytest.mark.skipif(os.name == "nt", reason="it sends signals")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGHUP"])
def test_a_fatal_signal_during_a_save_leaves_no_draft(name):
    reset = "import signal; signal.signal(signal.SIGHUP, signal.SIG_DFL)"
    done = subprocess.run([sys.executable, "-c", reset + SAVER, name], check=False)
    assert done.returncode == -signal.Signals[name]
    assert os.listdir() == ["g.csv.gz"]
