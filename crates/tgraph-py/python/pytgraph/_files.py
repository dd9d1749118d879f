"""Graphs, models, policies and results from files."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Mapping
from typing import IO, Any, TypeAlias, TypeVar, Unpack

from . import _native
from ._dialect import Dialect
from ._errors import InputError, UsageError, warn
from ._graph import Graph
from ._limits import Budget, Limits, Resources, budget
from ._model import Model, Policy, Routing
from ._pickles import Pickled
from ._reading import ModelReading, Reading, reading_fields
from ._result import Result, Verification
from ._subject import Path, Subject
from ._texts import options_json

File: TypeAlias = Path | IO[bytes] | IO[str]
_Read = TypeVar("_Read", bound=Subject)


class Checking(Reading, Limits, total=False):
    """The keywords of `verify`."""


def _origin(file: Any) -> str | tuple[bytes, str]:
    if isinstance(file, str | os.PathLike):
        return os.fsdecode(file)
    if not hasattr(file, "read"):
        raise UsageError(f"give a path or an open file, not {type(file).__name__}")
    content = file.read()
    name = str(getattr(file, "name", "the stream"))
    return (content.encode() if isinstance(content, str) else bytes(content)), name


def _label_kind(handle: _native.Subject, labels: type) -> str:
    if labels not in (str, int):
        raise UsageError("`labels` is str or int")
    for text in handle.labels() if labels is int else ():
        if not (text.removeprefix("-").isdecimal() and str(int(text)) == text):
            raise InputError(f"the label {text!r} is no integer as Python writes one")
    return labels.__name__


def _read(
    cls: type[_Read], file: File, labels: type, keywords: Mapping[str, Any], known: type
) -> _Read:
    with budget(keywords, known) as limits:
        origin, iso_times = _origin(file), bool(keywords.get("iso_times"))
        reading = options_json(reading_fields(keywords))
        handle = _native.Subject.read(
            cls._kind, origin, reading, False, iso_times, limits
        )
    for warning in handle.warnings():
        warn(warning)
    decimals, step, clock, zone = handle.scale()
    dialect = Dialect(
        _label_kind(handle, labels),
        decimals=decimals,
        step=step,
        clock=clock,
        zone=zone,
    )
    subject = cls._of(handle, dialect)
    subject._iso_times = iso_times
    subject._path = os.path.abspath(origin) if isinstance(origin, str) else None
    return subject


def read(
    file: File, *, labels: type[str | int] = str, **reading: Unpack[Reading]
) -> Graph:
    """Reads a graph in any format that the command does. The keywords are its reading flags.

    Labels are strings unless `labels` is `int`. Dates come back in the graph's zone, which is
    UTC unless `timezone` or the file gives another.

    >>> from io import StringIO
    >>> graph = tg.read(StringIO("1 2 20\\n2 3 60\\n"), step=20, labels=int)
    >>> graph.reach(source=1).arrivals
    {2: 1, 3: 3}
    """
    graph = _read(Graph, file, labels, reading, Reading)
    if graph._path is not None and os.path.isfile(graph._path):
        graph._with_weights = _weighted_reader(graph._path, reading)
    return graph


def _weighted_reader(
    path: str, keywords: Mapping[str, Any]
) -> Callable[[], _native.Subject | None]:
    changed = os.stat(path).st_mtime_ns
    reading = options_json(reading_fields(keywords) | {"weighted": True})

    def read_again() -> _native.Subject | None:
        if not os.path.isfile(path) or os.stat(path).st_mtime_ns != changed:
            return None
        with budget(keywords, Reading) as limits:
            iso_times = bool(keywords.get("iso_times"))
            return _native.Subject.read(
                "graph", path, reading, False, iso_times, limits
            )

    return read_again


def read_model(
    file: File, *, labels: type[str | int] = str, **reading: Unpack[ModelReading]
) -> Model:
    """Reads a model from JSON, the binary format, or a table `source,target,p`."""
    return _read(Model, file, labels, reading, ModelReading)


def read_policy(
    file: File, *, labels: type[str | int] = str, **resources: Unpack[Resources]
) -> Policy:
    """Reads a policy that `Policy.save` or the command's `--save-policy` wrote."""
    return _read(Policy, file, labels, resources, Resources)


def _report(
    result: File | Result | Mapping[str, Any], limits: Budget
) -> _native.Report:
    if isinstance(result, Result):
        return result._report
    if isinstance(result, Mapping):
        return _native.Report.read(
            (json.dumps(dict(result)).encode(), "the result"), limits
        )
    return _native.Report.read(_origin(result), limits)


def read_result(
    file: File | Mapping[str, Any],
    subject: Subject | None = None,
    **resources: Unpack[Resources],
) -> Any:
    """Reads a saved result, or its `to_dict`. With its `subject`, it has that one's types.

    >>> graph = tg.Graph([(1, 2, 5)])
    >>> graph.reach(source=1).save("reach.json")
    >>> tg.read_result("reach.json").arrivals, tg.read_result("reach.json", graph).arrivals
    ({'2': 5}, {2: 5})
    """
    with budget(resources) as limits:
        report = _report(file, limits)
    name = report.class_name()
    if name == "Expectation" and json.loads(report.json())["command"] == "policy":
        return Routing._of_report(report, subject)
    # The result of a fit does not hold its model.
    cls = Result if name == "Fit" else Pickled._classes[name]
    assert issubclass(cls, Result)
    return cls._of_report(report, subject)


def verify(
    subject: Subject | File,
    result: File | Result | Mapping[str, Any],
    **options: Unpack[Checking],
) -> Verification:
    """Checks a result from anywhere, and raises `RejectedError` if it is false.

    A file is read as the result's `input` says, unless keywords say otherwise.

    >>> graph = tg.Graph([("a", "b", 1), ("b", "c", 2)])
    >>> claim = graph.match(delta=5).to_dict() | {"size": 2}
    >>> tg.verify(graph, claim)
    Traceback (most recent call last):
    pytgraph._errors.RejectedError: the result is rejected: ...
    """
    with budget(
        options, Limits if isinstance(subject, Subject) else Checking
    ) as limits:
        report = _report(result, limits._replace(time_limit=None))
        if isinstance(subject, Subject):
            return Verification._passed(report.verify(subject._handle, limits))
        reading = options_json(reading_fields(options))
        return Verification._passed(
            report.verify_file(_origin(subject), reading, limits)
        )
