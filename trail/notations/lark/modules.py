"""A Lark file joined with what it imports: `%import`, `%override`, `%extend` and `%ignore`."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from importlib.util import find_spec
from pathlib import Path

from trail.errors import GrammarError
from trail.grammar.expressions import Choice, Expression, Ref, alternatives, rewrite, walk
from trail.notations.context import Context
from trail.notations.lark.budget import Budget
from trail.notations.lark.forms import (
    Definition,
    Extend,
    Ignore,
    Import,
    Override,
    Part,
    Statement,
    undefined,
)
from trail.notations.lark.syntax import parse_statements

_LIBRARY = Path(__file__).parent / "library"
_IMPORT_COST = 1000  # in characters; so that many tiny files count for the time they take

Rename = Callable[[str], str]
Opener = Callable[[Import, Context], tuple[str, Context]]
"""Gives the text of the file that an import asks for, and the context in which to read it."""


@dataclass
class Module:
    """Definitions by name, imported ones first, and the terminals to ignore."""

    definitions: dict[str, Definition] = field(default_factory=dict)
    ignored: list[Definition] = field(default_factory=list)


def load_module(
    text: str, context: Context, budget: Budget, opener: Opener | None = None
) -> Module:
    """The main file's module. An `%ignore` counts only there."""
    statements = parse_statements(text, context, str)
    module = Module(_definitions(statements, context, budget, str, opener or _open))
    _check_imports(statements, module)
    for index, ignore in enumerate(each for each in statements if isinstance(each, Ignore)):
        body = _bound(ignore.body, module.definitions)
        match list(walk(body)):
            case [_, _, Part(definition=named)]:
                module.ignored.append(named)
            case _:
                unnamed = Definition(f"__IGNORE_{index}", body, ignore.place, is_terminal=True)
                module.ignored.append(unnamed)
    return module


def _check_imports(statements: list[Statement], module: Module) -> None:
    """As in Lark, to ask a module for what it lacks is an error only if the name is used."""
    bodies = [each.body for each in statements if isinstance(each, Definition | Ignore)]
    used = {ref.name for body in bodies if body for ref in walk(body) if isinstance(ref, Ref)}
    for request in (each for each in statements if isinstance(each, Import)):
        for name, alias in request.names.items():
            if alias in used and alias not in module.definitions:
                raise GrammarError(f"{'.'.join(request.path)} defines no {name}", request.place)


def _definitions(
    statements: list[Statement], context: Context, budget: Budget, rename: Rename, opener: Opener
) -> dict[str, Definition]:
    definitions: dict[str, Definition] = {}
    for request in _merged_imports(statements):
        for definition in _imported(request, context, budget, rename, opener):
            _define(definition, definitions)
    for statement in statements:
        match statement:
            case Definition():
                _define(statement, definitions)
            case Override(definition):
                _earlier(definition, definitions, "%override")
                definitions[definition.name] = definition
            case Extend(definition):
                _extend(_earlier(definition, definitions, "%extend"), definition)
    for definition in definitions.values():
        if definition.is_terminal and definition.body is not None:
            definition.body = _bound(definition.body, definitions)
    return definitions


def _define(new: Definition, definitions: dict[str, Definition]) -> None:
    old = definitions.setdefault(new.name, new)
    if old is not new:
        where = f"{old.place.filename}:{old.place.line}"
        message = f"{new.name} is already defined, at {where}; use %override or %extend"
        raise GrammarError(message, new.place)


def _earlier(new: Definition, definitions: dict[str, Definition], directive: str) -> Definition:
    if new.name not in definitions:
        raise GrammarError(f"{directive} needs an earlier definition of {new.name}", new.place)
    return definitions[new.name]


def _extend(old: Definition, new: Definition) -> None:
    if old.body is None or new.body is None:
        raise GrammarError(f"{new.name} is only declared: use %override", new.place)
    if (old.is_terminal, old.parameters) != (new.is_terminal, new.parameters):
        message = f"%extend must keep the sort and the parameters of {new.name}"
        raise GrammarError(message, new.place)
    old.body = Choice((new.body, *alternatives(old.body)))


def _bound(body: Expression, definitions: dict[str, Definition]) -> Expression:
    """A terminal's body, with each name replaced by what it means now."""

    def bind(expression: Expression) -> Expression:
        if not isinstance(expression, Ref):
            return expression
        if (target := definitions.get(expression.name)) is None:
            raise undefined(expression, definitions)
        if not target.is_terminal or target.body is None:
            what = "only declared" if target.is_terminal else "a rule"
            message = f"{target.name} is {what}, so it cannot be part of a terminal"
            raise GrammarError(message, expression.place)
        return Part(target, place=expression.place)

    return rewrite(body, bind)


def _merged_imports(statements: list[Statement]) -> Iterable[Import]:
    """One import for each module, so that the names taken from it share what they use."""
    merged: dict[tuple[str, ...], Import] = {}
    for statement in statements:
        if isinstance(statement, Import):
            first = merged.get(statement.path, statement)
            merged[statement.path] = replace(first, names=first.names | statement.names)
    return merged.values()


def _imported(
    request: Import, context: Context, budget: Budget, outer: Rename, opener: Opener
) -> list[Definition]:
    """The requested definitions and what their rules use, the latter named `module__name`."""
    prefix = "__".join(request.path)

    def rename(name: str) -> str:
        private = f"_{prefix}__{name[1:]}" if name.startswith("_") else f"{prefix}__{name}"
        return outer(request.names.get(name, private))

    text, inner = opener(request, context)
    budget.spend(len(text) + _IMPORT_COST, "this import", request.place)
    definitions = _definitions(parse_statements(text, inner, rename), inner, budget, rename, opener)
    needed: set[str] = set()
    pending = list(map(rename, request.names))
    while pending:
        name = pending.pop()
        if name not in needed and name in definitions:
            needed.add(name)
            if (body := definitions[name].body) is not None:
                pending += (each.name for each in walk(body) if isinstance(each, Ref))
    return [definition for name, definition in definitions.items() if name in needed]


def _open(request: Import, context: Context) -> tuple[str, Context]:
    for path in _candidates(request, context.folder):
        if context.exists(path):
            return context.open(path, request.place)
    name = f"{'/'.join(request.path)}.lark"
    where = "" if request.relative else " or in an installed package"
    raise GrammarError(f"cannot find {name} in {str(context.folder)!r}{where}", request.place)


def _candidates(request: Import, folder: Path) -> Iterator[Path]:
    file = Path(*request.path).with_suffix(".lark")
    if request.relative:
        yield from (folder / file, _LIBRARY / file)
    else:
        yield from (_LIBRARY / file, folder / file)
        if len(request.path) > 1:
            inside = file.relative_to(request.path[0])
            yield from (package / inside for package in _package_folders(request.path[0]))
    yield from (package / "grammars" / file for package in _package_folders("lark"))


def _package_folders(name: str) -> list[Path]:
    """Where a top-level package is installed. None of its code is run."""
    try:
        spec = find_spec(name)
    except ValueError:  # an imported module that has no spec
        return []
    return list(map(Path, spec.submodule_search_locations or ())) if spec else []
