"""Solves best policy on an undirected memory-1 model with Storm, and prints one JSON line.

Usage: storm.py MODEL.json SOURCE TARGET RELATIVE_PRECISION

A step is split into one phase for each edge and a last one for the traveller. That keeps the number
of transitions linear in the number of edges, where flipping all edges at once makes it exponential.
"""

import json
import resource
import sys
import tempfile
import time
from fractions import Fraction
from pathlib import Path
from typing import TypedDict

import stormpy


class Edge(TypedDict):
    u: str
    v: str
    p: list[float]
    history: str


def program(vertices: list[str], edges: list[Edge], source: str, target: str) -> str:
    """The decision process in the PRISM language."""
    goal, turn = vertices.index(target), len(edges)
    variables = [
        f"phase : [0..{turn}] init 0;",
        f"at : [0..{len(vertices) - 1}] init {vertices.index(source)};",
    ]
    commands = [f"[] at={goal} -> true;", f"[] phase={turn} -> (phase'=0);"]
    for number, edge in enumerate(edges):
        up = f"up{number}"
        variables.append(f"{up} : bool init {str(edge['history'] == '1').lower()};")
        for before, p in zip((f"!{up}", up), edge["p"], strict=True):
            chance, onward = Fraction(str(p)), f"(phase'={number + 1})"
            commands.append(
                f"[] phase={number} & at!={goal} & {before} -> "
                f"{chance} : ({up}'=true) & {onward} + {1 - chance} : ({up}'=false) & {onward};"
            )
        ends = vertices.index(edge["u"]), vertices.index(edge["v"])
        commands += [
            f"[] phase={turn} & at={here} & {up} -> (at'={there}) & (phase'=0);"
            for here, there in (ends, ends[::-1])
            if here != goal
        ]
    module = ["mdp", "module traveller", *variables, *commands, "endmodule"]
    return "\n".join(
        [
            *module,
            f'label "arrived" = at={goal};',
            f"rewards phase={turn} : 1; endrewards",
        ]
    )


def least_expected_steps(path: Path, precision: Fraction) -> float:
    """Storm's hybrid engine with optimistic value iteration, which is sound to this precision."""
    settings = stormpy.Environment()
    settings.dd().sylvan().number_of_threads = 1
    settings.dd().sylvan().maximal_memory = 1024
    solver = settings.solver().min_max()
    solver.method = stormpy.environments.MinMaxMethod.OPTIMISTIC_VALUE_ITERATION
    solver.precision = stormpy.Rational(str(precision))
    parsed = stormpy.parse_prism_program(str(path))
    queries = stormpy.parse_properties('Rmin=? [F "arrived"]', parsed)
    process = stormpy.build_symbolic_model(parsed, queries, environment=settings)
    values = stormpy.model_checking(
        process,
        queries[0],
        only_initial_states=True,
        engine=stormpy.Engine.HYBRID,
        environment=settings,
    )
    return float(stormpy.filter_initial_states(values, process).get_min())


def main() -> None:
    model_path, source, target, precision = sys.argv[1:]
    model = json.loads(Path(model_path).read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "policy.nm")
        path.write_text(
            program(model["vertices"], model["edges"], source, target), encoding="utf-8"
        )
        started = time.perf_counter()
        value = least_expected_steps(path, Fraction(precision))
        seconds = time.perf_counter() - started
    unit = 1 if sys.platform == "darwin" else 1024
    peak_bytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit
    print(json.dumps({"seconds": seconds, "value": value, "peak_bytes": peak_bytes}))


if __name__ == "__main__":
    main()
