"""What graphs, models and policies have in common."""

from __future__ import annotations

import os
from collections.abc import Mapping
from typing import Any, ClassVar, Literal, Self, TypeAlias, Unpack

from . import _native
from ._dialect import Dialect
from ._errors import warn
from ._limits import Budget, Resources, budget
from ._pickles import Pickled
from ._signals import deferred_termination
from ._texts import Label

Path: TypeAlias = str | os.PathLike[str]
Format: TypeAlias = Literal["text", "json", "binary", "parquet", "gexf"]


def ends_in(path: Path, extension: str) -> bool:
    """In any letter case, and before any `.gz`."""
    return os.fspath(path).lower().removesuffix(".gz").endswith(extension)


class Subject(Pickled):
    """Something that questions are about. It never changes, so threads may share it."""

    _kind: ClassVar[str]
    _handle: _native.Subject
    _dialect: Dialect
    _iso_times: bool = False
    _path: str | None = None
    """The file that it came from, which no output may replace."""

    @classmethod
    def _of(cls, handle: _native.Subject, dialect: Dialect) -> Self:
        subject = cls.__new__(cls)
        subject._handle, subject._dialect = handle, dialect
        return subject

    @property
    def labels(self) -> list[Label]:
        """The vertices.

        >>> tg.Graph([(10, 9, 1)]).labels
        [9, 10]
        """
        convert, texts = self._dialect.label(), self._handle.labels()
        return list(map(convert, texts)) if convert else texts

    @property
    def remarks(self) -> str | None:
        """How its file or table was read: the line that the command shows."""
        return self._handle.remarks()

    def save(
        self,
        path: Path,
        format: Format | None = None,
        **resources: Unpack[Resources],
    ) -> None:
        """Writes the file whole or not at all, in the format that its name asks for.

        >>> tg.Graph([("a", "b", 1)]).save("contacts.tgb")
        >>> tg.read("contacts.tgb").labels
        ['a', 'b']
        """
        with budget(resources) as limits, deferred_termination(path):
            loss = self._handle.save(os.fspath(path), format, self._path, limits)
        if loss:
            warn(loss)

    def _state(self) -> dict[str, Any]:
        return {
            "binary": self._handle.to_binary(Budget()),
            "reading": self._handle.reading(),
            "iso_times": self._iso_times,
            "dialect": self._dialect.state(),
        }

    @classmethod
    def _from_state(cls, state: Mapping[str, Any]) -> Self:
        # What was held once may be held again, whatever limit it was read under.
        limits = Budget(memory_limit=str(2**62))
        handle = _native.Subject.read(
            cls._kind,
            (state["binary"], "the pickle"),
            state["reading"],
            True,
            state["iso_times"],
            limits,
        )
        subject = cls._of(handle, Dialect.from_state(state["dialect"]))
        subject._iso_times = state["iso_times"]
        return subject
