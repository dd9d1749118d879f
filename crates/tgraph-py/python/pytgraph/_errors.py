"""Exceptions and warnings."""

from __future__ import annotations

import inspect
import re
import warnings

_TABLE_ROW = re.compile(r"^the table, row (\d+)")


class Error(Exception):
    """Any fault that this package reports."""

    row: int | None = None
    """The line of a file or the row of a table, counted from 1, if the fault has one."""
    column: int | None = None
    """The column, counted from 1, if the fault has one."""


class UsageError(Error, ValueError):
    """An option is missing, malformed, or does not go with the others."""


class InputError(Error, ValueError):
    """A file or a table holds something that cannot be read."""


class FileError(Error, OSError):
    """The system could not read or write a file."""


class UnknownVertexError(Error, LookupError):
    """A label names no vertex."""


class RefusedError(Error):
    """An algorithm does not apply, is over a limit, or ran out of time with no answer."""


class RejectedError(Error):
    """A result failed its check."""


class InternalError(Error):
    """A bug: the Rust code panicked. The interpreter and every object stay usable."""


class InputWarning(UserWarning):
    """A guess or an oddity that the owner of the data should check."""


def located(
    kind: type[Error], message: str, row: int | None, column: int | None
) -> Error:
    # Rows are counted as in a file, and Python counts from 0.
    error = kind(
        _TABLE_ROW.sub(lambda at: f"{at[0]} (index {int(at[1]) - 1})", message)
    )
    error.row, error.column = row, column
    return error


def from_native(kind: str, message: str, row: int | None, column: int | None) -> Error:
    return located(globals()[kind], message, row, column)


def warn(message: str) -> None:
    """Warns at the first line outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, InputWarning, stacklevel=level)
