"""Describes the package's public names and signatures.

At a release, its output is stored once and never again, as `fixtures/NAME-api.json`:

    python tests/public_api.py > tests/fixtures/NAME-api.json
"""

import inspect
import json
import typing
from collections.abc import Callable
from typing import Any

import pytgraph

Description = dict[str, Any]

# The special methods that a program calls by way of syntax or a builtin.
PROTOCOLS = {
    "__init__",
    "__bool__",
    "__len__",
    "__iter__",
    "__getitem__",
    "__contains__",
}


def parameters(function: Callable[..., Any]) -> Description:
    """Each parameter's position, whether it is a keyword, and its default, where it has them."""
    described: Description = {}
    for position, (name, parameter) in enumerate(
        inspect.signature(function).parameters.items()
    ):
        if parameter.kind is parameter.VAR_KEYWORD:
            described |= unpacked_keywords(function, parameter)
            continue
        if parameter.kind is parameter.VAR_POSITIONAL:
            described["*"] = {}
            continue
        facts: Description = {}
        if parameter.kind is not parameter.KEYWORD_ONLY:
            facts["position"] = position
        if parameter.default is parameter.empty:
            facts["required"] = True
        else:
            facts["default"] = repr(parameter.default)
        is_nameless = parameter.kind is parameter.POSITIONAL_ONLY
        described[str(position) if is_nameless else name] = facts
    return described


def unpacked_keywords(
    function: Callable[..., Any], parameter: inspect.Parameter
) -> Description:
    """The fields of `**name: Unpack[Fields]`, or else a mark for any keyword."""
    if not str(parameter.annotation).startswith("Unpack["):
        return {"**": {}}
    scope = inspect.unwrap(function).__globals__
    (fields,) = typing.get_args(eval(parameter.annotation, scope))
    return {name: {} for name in sorted(fields.__annotations__)}


def members(of: type) -> Description:
    """Methods with their parameters, and attributes, inherited ones included."""
    annotated = (name for base in of.__mro__ for name in inspect.get_annotations(base))
    described: Description = {}
    for name in sorted({*dir(of), *annotated}):
        member: Any = getattr(of, name, None)
        is_written_here = inspect.isfunction(member) or inspect.ismethod(member)
        if name.startswith("_") and not (name in PROTOCOLS and is_written_here):
            continue
        described[name] = {"parameters": parameters(member)} if is_written_here else {}
    return described


def describe() -> Description:
    described: Description = {}
    for name in pytgraph.__all__:
        value = getattr(pytgraph, name)
        if not inspect.isclass(value):
            described[name] = {"parameters": parameters(value)}
            continue
        bases = [base for base in value.__mro__[1:] if is_public(base)]
        described[name] = {
            "bases": {base.__name__: {} for base in bases},
            "members": members(value),
        }
    return described


def is_public(of: type) -> bool:
    return of.__module__ == "builtins" or of.__name__ in pytgraph.__all__


if __name__ == "__main__":
    # A line for each public name.
    lines = (
        f"{json.dumps(name)}: {json.dumps(value)}" for name, value in describe().items()
    )
    print("{" + ",\n".join(lines) + "}")
