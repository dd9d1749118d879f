"""Minimum timeline cover as a mixed-integer program in HiGHS, on a file of rows `u v t`.

A vertex has two binary variables at each of its times: it has started, and it has not ended.
Prints one JSON object: the solver's seconds, its best span and its lower bound.
"""

import argparse
import json
import time
from collections import defaultdict
from itertools import pairwise
from pathlib import Path
from typing import Any

import highspy  # type: ignore[import-not-found, import-untyped, unused-ignore]

Contact = tuple[int, int, int]


def read_contacts(path: Path) -> list[Contact]:
    rows = (line.split() for line in path.read_text().splitlines())
    return [(int(u), int(v), int(t)) for u, v, t in rows]


def times_by_vertex(contacts: list[Contact]) -> dict[int, list[int]]:
    times: dict[int, set[int]] = defaultdict(set)
    for u, v, t in contacts:
        times[u].add(t)
        times[v].add(t)
    return {vertex: sorted(own) for vertex, own in times.items()}


def build(solver: Any, contacts: list[Contact]) -> None:
    """Column `c` says that a vertex has started by a time, and `c + 1` that it has not ended."""
    started: dict[tuple[int, int], int] = {}
    costs: list[float] = []
    rows: list[tuple[float, dict[int, float]]] = []
    offset = 0
    for vertex, times in times_by_vertex(contacts).items():
        for t in times:
            started[vertex, t] = len(costs)
            costs += [0, 0]
        rows += [
            (1, {started[vertex, times[0]] + 1: 1}),
            (1, {started[vertex, times[-1]]: 1}),
        ]
        for earlier, later in pairwise(times):
            a, b = started[vertex, earlier], started[vertex, later]
            rows += [
                (0, {b: 1, a: -1}),
                (0, {a + 1: 1, b + 1: -1}),
                (1, {a: 1, b + 1: 1}),
            ]
            # The gap is paid for if the vertex has started before it and not ended after it.
            costs[a] = costs[b + 1] = later - earlier
            offset -= later - earlier
    for u, v, t in contacts:
        a, b = started[u, t], started[v, t]
        rows.append((3, {a: 1, a + 1: 1, b: 1, b + 1: 1}))

    count = len(costs)
    solver.addVars(count, [0] * count, [1] * count)
    solver.changeColsCost(count, list(range(count)), costs)
    solver.changeColsIntegrality(count, list(range(count)), [1] * count)
    solver.changeObjectiveOffset(offset)
    for least, terms in rows:
        solver.addRow(
            least, highspy.kHighsInf, len(terms), list(terms), list(terms.values())
        )
    # Every vertex active throughout is a cover, so there is an answer however soon time runs out.
    solver.setSolution(count, list(range(count)), [1] * count)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("path", type=Path)
    parser.add_argument("seconds", type=float, help="the time limit")
    arguments = parser.parse_args()
    solver: Any = highspy.Highs()  # type: ignore[no-untyped-call, unused-ignore]
    solver.setOptionValue("output_flag", False)
    solver.setOptionValue("mip_rel_gap", 0.0)
    solver.setOptionValue("time_limit", arguments.seconds)
    build(solver, read_contacts(arguments.path))
    began = time.perf_counter()
    solver.run()
    seconds = time.perf_counter() - began
    info = solver.getInfo()
    value, bound = round(info.objective_function_value), max(info.mip_dual_bound, 0)
    print(json.dumps({"seconds": seconds, "value": value, "bound": bound}))


if __name__ == "__main__":
    main()
