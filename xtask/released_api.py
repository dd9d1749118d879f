"""Writes a Rust program that uses all of a crate's public API, from rustdoc's JSON (format 57).

The program is made once, at a release, and never again: later commits must still compile it.

    RUSTC_BOOTSTRAP=1 RUSTDOCFLAGS="-Z unstable-options --output-format json" cargo doc --no-deps
    python3 xtask/released_api.py target/doc/{tgraph_core,...}.json > xtask/tests/released/NAME.rs
"""

import json
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

Json = Any

# Traits that the compiler or serde implements for its own use.
UNNAMEABLE = {"StructuralPartialEq", "Freeze", "UnsafeUnpin", "TrivialClone"}
FOREIGN_ROOTS = {"petgraph": "tgraph_core::petgraph::graph", "serde_core": "serde"}
FOREIGN_NAMES = {
    "DeserializeOwned": "serde::de::DeserializeOwned",
    "EdgeType": "tgraph_core::petgraph::EdgeType",
}


def variant(value: Json) -> tuple[str, Json]:
    """The name and content of one of rustdoc's tagged unions."""
    return (value, None) if isinstance(value, str) else next(iter(value.items()))


def angled(parts: list[str]) -> str:
    return f"<{', '.join(parts)}>" if parts else ""


class Crate:
    """One crate's items, and how to spell its types from outside."""

    def __init__(self, document: Json, public_paths: dict[str, str]) -> None:
        self.index: dict[str, Json] = document["index"]
        self.paths: dict[str, Json] = document["paths"]
        self.public_paths = public_paths
        self.self_type = ""
        root = self.item(document["root"])
        self.exports = list(self.walk(root, root["name"]))
        for path, item in self.exports:
            if item is not None:
                public_paths.setdefault(
                    "::".join(self.paths[str(item["id"])]["path"]), path
                )

    def item(self, identifier: int) -> Json:
        return self.index.get(str(identifier))

    def walk(self, module: Json, path: str) -> Iterator[tuple[str, Json]]:
        """Each public path, with its item if this crate defines it."""
        for item in map(self.item, module["inner"]["module"]["items"]):
            use = item["inner"].get("use")
            name, item = (
                (use["name"], self.item(use["id"])) if use else (item["name"], item)
            )
            if item is not None and "module" in item["inner"]:
                yield from self.walk(item, f"{path}::{name}")
            elif item is None or "extern_crate" in item["inner"]:
                yield f"{path}::{name}", None
            else:
                yield f"{path}::{name}", item

    def name(self, path: Json) -> str:
        parts = self.paths[str(path["id"])]["path"]
        if parts[0] in ("core", "alloc", "std"):
            return f"std::{parts[1]}::{parts[-1]}"
        foreign = f"{FOREIGN_ROOTS.get(parts[0], parts[0])}::{parts[-1]}"
        return self.public_paths.get(
            "::".join(parts), FOREIGN_NAMES.get(parts[-1], foreign)
        )

    def path(self, path: Json, constraints: Iterable[str] = ()) -> str:
        kind, args = variant(path["args"] or "none")
        if kind == "parenthesized":
            inputs = ", ".join(map(self.type, args["inputs"]))
            return f"{self.name(path)}({inputs}) -> {self.type(args['output'])}"
        parts = []
        if kind == "angle_bracketed":
            parts = [
                arg.get("lifetime") or self.type(arg["type"]) for arg in args["args"]
            ]
            for constraint in args["constraints"]:
                value = self.type(constraint["binding"]["equality"]["type"])
                parts.append(f"{constraint['name']} = {value}")
        return self.name(path) + angled([*parts, *constraints])

    def bounds(self, bounds: list[Json]) -> str:
        return " + ".join(
            bound.get("outlives") or self.path(bound["trait_bound"]["trait"])
            for bound in bounds
            if "use" not in bound
        )

    def type(self, value: Json) -> str:
        match variant(value or {"tuple": []}):
            case "resolved_path", path:
                return self.path(path)
            case "generic", "Self":
                return self.self_type
            case "generic" | "primitive", name:
                return str(name)
            case "tuple", members:
                return f"({''.join(f'{self.type(member)}, ' for member in members)})"
            case "slice", member:
                return f"[{self.type(member)}]"
            case "array", array:
                return f"[{self.type(array['type'])}; {array['len']}]"
            case "impl_trait", bounds:
                return f"impl {self.bounds(bounds)}"
            case "dyn_trait", dynamic:
                return "dyn " + " + ".join(
                    self.path(one["trait"]) for one in dynamic["traits"]
                )
            case "qualified_path", member:
                return f"{self.type(member['self_type'])}::{member['name']}"
            case "borrowed_ref", reference:
                lifetime = reference["lifetime"] or "'_"
                mutable = "mut " if reference["is_mutable"] else ""
                return f"&{lifetime} {mutable}{self.type(reference['type'])}"
        raise ValueError(f"a kind of type that is not handled: {value}")

    def header(self, *generics: Json) -> tuple[list[str], str]:
        """The parameters and the where clause of these generics together."""
        lifetimes, types, clauses = [], [], []
        for one in generics:
            for parameter in one["params"]:
                kind, details = variant(parameter["kind"])
                if kind == "lifetime":
                    lifetimes.append(parameter["name"])
                elif not details["is_synthetic"]:
                    types.append(
                        f"{parameter['name']}: {self.bounds(details['bounds'])}"
                    )
            for clause in (
                clause["bound_predicate"] for clause in one["where_predicates"]
            ):
                clauses.append(
                    f"{self.type(clause['type'])}: {self.bounds(clause['bounds'])}"
                )
        return lifetimes + types, f" where {', '.join(clauses)}" if clauses else ""

    def call(
        self, path: str, function: Json, *outer: Json, extra: Iterable[str] = ()
    ) -> str:
        parameters, where = self.header(*outer, function["generics"])
        parameters += extra
        inputs = [self.type(value) for _, value in function["sig"]["inputs"]]
        declared = ", ".join(f"a{index}: {text}" for index, text in enumerate(inputs))
        call = f"{path}({', '.join(f'a{index}' for index in range(len(inputs)))})"
        output = self.type(function["sig"]["output"])
        body = f"let _: {output} = {call};"
        if "impl " in output:
            lifetimes = ["'x", *(name for name in parameters if name.startswith("'"))]
            named = output.replace("'_", "'x")
            body = f"fn take{angled(lifetimes)}(_: {named}) {{}} take({call});"
        constant = "const " if function["header"]["is_const"] else ""
        return f"{constant}fn f{angled(parameters)}({declared}){where} {{ {body} }}"

    def members(self, implementation: Json) -> Iterator[str]:
        self.self_type = self.type(implementation["for"])
        trait = implementation["trait"]
        if trait is None:
            for member in map(self.item, implementation["items"]):
                path = f"<{self.self_type}>::{member['name']}"
                kind, inner = variant(member["inner"])
                if kind == "function":
                    yield self.call(path, inner, implementation["generics"])
                else:
                    yield f"const C: {self.type(inner['type'])} = {path};"
        elif not (
            implementation["blanket_impl"]
            or implementation["is_negative"]
            or self.name(trait).split("::")[-1] in UNNAMEABLE
        ):
            parameters, where = self.header(implementation["generics"])
            associated = (
                f"{member['name']} = {self.type(member['inner']['assoc_type']['type'])}"
                for member in map(self.item, implementation["items"])
                if "assoc_type" in member["inner"]
            )
            bound = self.path(trait, associated).replace("'_", "'static")
            types = [one.split(":")[0] for one in parameters if not one.startswith("'")]
            yield (
                f"fn f{angled(parameters)}(a0: {self.self_type}){where} {{ "
                f"fn has{angled([*parameters, f'Own: {bound}'])}(_: Own){where} {{}} "
                f"has::{angled([*types, '_'])}(a0); }}"
            )

    def trait_uses(self, path: str, trait: Json) -> Iterator[str]:
        """Calls each method. Implements the trait with its required members, and with all."""
        parameters, _ = self.header(trait["generics"])
        declared, own = self.with_parameters(path, trait["generics"])
        other = f"Other: {own}"
        required, provided = [], []
        for member in map(self.item, trait["items"]):
            name = member["name"]
            kind, inner = variant(member["inner"])
            if kind == "assoc_type":
                required.append(f"type {name} = Other::{name};")
                continue
            self.self_type = "Other"
            yield self.call(
                f"<Other as {own}>::{name}", inner, trait["generics"], extra=[other]
            )
            self.self_type = "Self"
            if not inner["has_body"]:
                required.append(self.method(name, inner))
            elif "impl_trait" not in (inner["sig"]["output"] or {}):
                provided.append(self.method(name, inner))
        for members in (required, required + provided):
            yield (
                f"struct Mine<T>(T); impl{angled([*parameters, other])} {own} for Mine<Other> "
                f"where Self: {self.bounds(trait['bounds'])} {{ {' '.join(members)} }}"
            )
        has_types = any(member.startswith("type ") for member in required)
        if trait["is_dyn_compatible"] and not has_types:
            yield f"fn f{declared}(a0: &dyn {own}) {{}}"

    def method(self, name: str, function: Json) -> str:
        parameters, where = self.header(function["generics"])
        inputs = ", ".join(
            f"{argument}: {self.type(value)}"
            for argument, value in function["sig"]["inputs"]
        )
        output = self.type(function["sig"]["output"])
        return f"fn {name}{angled(parameters)}({inputs}) -> {output}{where} {{ loop {{}} }}"

    def with_parameters(self, path: str, generics: Json) -> tuple[str, str]:
        """The parameters to declare, and the type with them."""
        parameters, _ = self.header(generics)
        names = [parameter.split(":")[0] for parameter in parameters]
        return angled(parameters), path + angled(names)

    def pattern(self, path: str, item: Json, shape: Json) -> str:
        """A match arm that names each public field and its type, and all of them if it can."""
        kind, content = variant(shape)
        if kind in ("plain", "unit") and content is None:
            return f"{path} {{ .. }} => {{}}"
        listed = content if kind == "tuple" else content["fields"]
        fields = [self.item(field) for field in listed if field is not None]
        is_open = None in listed if kind == "tuple" else content["has_stripped_fields"]
        names = [f"{field['name']}: f{index}" for index, field in enumerate(fields)]
        names += [".."] if is_open or "non_exhaustive" in item["attrs"] else []
        checks = "".join(
            f"let _: {self.type(field['inner']['struct_field'])} = f{index}; "
            for index, field in enumerate(fields)
        )
        return f"{path} {{ {', '.join(names)} }} => {{ {checks}}}"

    def uses(self, path: str, item: Json) -> Iterator[str]:
        yield f"use {path} as Named;"
        if item is None:
            return
        kind, inner = variant(item["inner"])
        if kind == "function":
            yield self.call(path, inner)
        elif kind == "constant":
            yield f"const C: {self.type(inner['type'])} = {path};"
        elif kind == "type_alias":
            declared, own = self.with_parameters(path, inner["generics"])
            yield f"fn f{declared}(a0: {own}) {{ let _: {self.type(inner['type'])} = a0; }}"
        elif kind == "trait":
            yield from self.trait_uses(path, inner)
        elif kind in ("struct", "enum"):
            if kind == "struct":
                arms = [self.pattern(path, item, inner["kind"])]
            else:
                arms = [
                    self.pattern(
                        f"{path}::{one['name']}", one, one["inner"]["variant"]["kind"]
                    )
                    for one in map(self.item, inner["variants"])
                ]
                arms += ["_ => {}"] if "non_exhaustive" in item["attrs"] else []
            declared, own = self.with_parameters(path, inner["generics"])
            yield f"fn f{declared}(a0: {own}) {{ match a0 {{ {' '.join(arms)} }} }}"
            for implementation in map(self.item, inner["impls"]):
                yield from self.members(implementation["inner"]["impl"])


def main(files: list[str]) -> None:
    public_paths: dict[str, str] = {}
    crates = [Crate(json.loads(Path(file).read_text()), public_paths) for file in files]
    lines = (
        line
        for crate in crates
        for path, item in crate.exports
        for line in crate.uses(path, item)
    )
    print(
        "// Generated by xtask/released_api.py at a release. Never regenerate or edit it."
    )
    for line in dict.fromkeys(lines):
        print(f"const _: () = {{ {line} }};")


if __name__ == "__main__":
    main(sys.argv[1:])
