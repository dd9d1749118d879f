"""What all results have in common, and how a question is put."""

from __future__ import annotations

import copy
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self, Unpack

from . import _native, _tables
from ._dialect import Dialect
from ._errors import RefusedError, RejectedError, UsageError, warn
from ._limits import Budget, Limits, Resources, budget
from ._pickles import Pickled
from ._signals import deferred_termination
from ._subject import Path, Subject, ends_in
from ._texts import options_json

# The keys that Python reserves, and the names under which they are attributes too.
ALIASES = {"source": "from", "target": "to", "returns": "return"}
LONGEST_HEADLINE = 100
_OLD_ADVICE = re.compile(r"^( +and [\d,]+ more): see --json or --output$", re.MULTILINE)


class Result(Pickled):
    """An answer. The keys of the command's JSON are its attributes, in the caller's own types.

    `from`, `to` and `return` are `source`, `target` and `returns`.

    >>> cover = tg.Graph([("a", "b", 1), ("a", "b", 5), ("a", "b", 6)]).cover()
    >>> cover.span, cover.optimal
    (1, True)
    >>> cover.to_dict()["command"], cover.verify().valid
    ('cover', True)
    """

    command: str
    version: int

    _keeps_table: ClassVar[bool] = False
    """Whether its table holds what its JSON lacks."""
    _report: _native.Report
    _dialect: Dialect
    _subject: Subject | None
    _kept: Mapping[str, Any]
    """What a pickle holds that the JSON does not."""

    @classmethod
    def _of_report(
        cls,
        report: _native.Report,
        subject: Subject | None,
        dialect: Dialect | None = None,
    ) -> Self:
        result = cls.__new__(cls)
        result._report, result._subject, result._kept = report, subject, {}
        result._dialect = dialect or (subject._dialect if subject else Dialect())
        return result

    @classmethod
    def _ask(
        cls,
        subject: Subject,
        name: str,
        request: Mapping[str, Any],
        limits: Mapping[str, Any],
        known: type = Limits,
    ) -> Self:
        with budget(limits, known) as spend:
            question = f'{{"{name}": {options_json(request)}}}'
            try:
                report = _native.Report.ask(subject._handle, question, warn, spend)
            except BaseException as interruption:
                if found := vars(interruption).pop("_report", None):
                    vars(interruption)["result"] = cls._of_report(found, subject)
                raise
        return cls._of_report(report, subject)

    @cached_property
    def _keys(self) -> dict[str, Any]:
        return self._report.keys(self._dialect.conversions())

    # Hidden from type checkers, so that they catch a misspelt key.
    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name.startswith("_"):
                raise AttributeError(name)
            try:
                return self._keys[ALIASES.get(name, name)]
            except KeyError:
                message = f"this result has no {name!r}; it has {', '.join(self._keys)}"
                raise AttributeError(message, name=name, obj=self) from None

    def __dir__(self) -> list[str]:
        names = {key: alias for alias, key in ALIASES.items()}
        return [*super().__dir__(), *(names.get(key, key) for key in self._keys)]

    def __repr__(self) -> str:
        headline = self._kept.get("headline") or self._report.headline()
        shown = "".join(
            c if c.isprintable() else "?" for c in headline[:LONGEST_HEADLINE]
        )
        return f"<{type(self).__name__}: {shown}>"

    def __str__(self) -> str:
        """The command's summary."""
        summary: str = self._kept.get("summary") or self._report.summary()
        return summary.rstrip("\n")

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Result):
            return NotImplemented
        return self.to_json() == other.to_json()

    def __hash__(self) -> int:
        return hash(self.to_json())

    def to_json(self) -> str:
        """The command's JSON, in which every time is exact."""
        return self._report.json()

    def to_dict(self) -> dict[str, Any]:
        """The command's JSON, parsed: vertices are strings, and times are numbers."""
        keys: dict[str, Any] = json.loads(self.to_json())
        return keys

    def _table(self) -> list[_tables.Column]:
        kept: list[_tables.Column] | None = self._kept.get("table")
        return kept or self._report.table(self._dialect.unconverted())

    def to_pandas(self) -> Any:
        """The command's CSV table, as a pandas DataFrame in the caller's own types.

        >>> tg.Graph([("a", "b", 1), ("b", "c", 2)]).reach(source="a").to_pandas()
          vertex  arrival
        0      b        1
        1      c        2
        """
        return _tables.to_pandas(self._table(), self._dialect)

    def to_polars(self) -> Any:
        """As `to_pandas`, for polars."""
        return _tables.to_polars(self._table(), self._dialect)

    def verify(
        self, subject: Subject | None = None, **limits: Unpack[Limits]
    ) -> Verification:
        """Checks every key against its graph, model or policy, or against `subject`.

        Raises `RejectedError` if one is false. Bounds are checked by solving again.
        """
        subject = subject or self._subject
        if subject is None:
            raise UsageError("this result is detached: pass its graph, model or policy")
        with budget(limits, Limits) as spend:
            return Verification._passed(self._report.verify(subject._handle, spend))

    def _picture(self, limits: Budget) -> str | None:
        kept: str | None = self._kept.get("picture")
        return kept or self._report.picture(
            self._subject._handle if self._subject else None, limits
        )

    def _repr_svg_(self) -> str | None:
        """The command's picture, if this result has one."""
        return self._picture(Budget())

    def _map(self, limits: Budget) -> str:
        if self._subject is None:
            raise UsageError("this result is detached from its graph, so it has no map")
        return self._report.geojson(self._subject._handle, limits)

    def to_geojson(self, **resources: Unpack[Resources]) -> dict[str, Any]:
        """A journey, a round or the arrivals on a GTFS feed, as a GeoJSON `FeatureCollection`."""
        with budget(resources) as limits:
            collection: dict[str, Any] = json.loads(self._map(limits))
            return collection

    def save(self, path: Path, **resources: Unpack[Resources]) -> None:
        """Writes the picture for `.svg`, the map for `.geojson`, the table for `.csv`, binary for
        `.tgb`, and else JSON."""
        with budget(resources) as limits:
            content = None
            if ends_in(path, ".svg"):
                content = self._picture(limits)
                if content is None:
                    raise UsageError(
                        "this result has no picture, or is detached from its graph"
                    )
            elif ends_in(path, ".geojson"):
                content = self._map(limits)
            elif ends_in(path, ".csv") and "table" in self._kept:
                names, _, values = zip(*self._table(), strict=True)
                rows = [names, *zip(*values, strict=True)]
                content = "".join(",".join(map(str, row)) + "\n" for row in rows)
            source = self._subject._path if self._subject else None
            with deferred_termination(path):
                self._report.save(os.fspath(path), content, source, limits)

    def detached(self) -> Self:
        """The result without its graph or model, which a pickle would otherwise carry along."""
        result = copy.copy(self)
        result._subject = None
        return result

    def __copy__(self) -> Self:
        result = type(self).__new__(type(self))
        vars(result).update(vars(self))
        return result

    def _state(self) -> dict[str, Any]:
        # Times that are read back from JSON no longer print as dates, so words are kept as they are.
        kept = dict(self._kept)
        if not kept:
            kept = {
                "headline": self._report.headline(),
                "summary": self._report.summary(),
            }
            with suppress(RefusedError):
                kept["picture"] = self._repr_svg_()
            if self._keeps_table:
                kept["table"] = self._table()
        return {
            "json": self.to_json(),
            "subject": self._subject,
            "dialect": self._dialect.state(),
            "kept": kept,
        }

    @classmethod
    def _from_state(cls, state: Mapping[str, Any]) -> Self:
        report = _native.Report.read((state["json"].encode(), "the pickle"), Budget())
        result = cls._of_report(
            report, state["subject"], Dialect.from_state(state["dialect"])
        )
        result._kept = kept = dict(state["kept"])
        if "summary" in kept:
            # The first release kept the summary with the command's advice.
            kept["summary"] = _OLD_ADVICE.sub(r"\1", kept["summary"])
        return result


class Verification(Result):
    """How far each key of a result was checked."""

    valid: bool
    message: str
    proved: list[str]
    tested: list[str]
    trusted: list[str]

    @classmethod
    def _passed(cls, report: _native.Report) -> Self:
        verification = cls._of_report(report, None)
        if not verification.valid:
            raise RejectedError(f"the result is rejected: {verification.message}")
        return verification
