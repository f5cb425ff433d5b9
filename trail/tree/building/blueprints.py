"""What the annotations of a user's dataclasses ask of a tree. `builder` carries it out."""

from __future__ import annotations

import dataclasses
from collections import abc
from collections.abc import Callable, Iterable, Mapping
from enum import Enum
from functools import lru_cache
from types import ModuleType, NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin, get_type_hints

from trail.errors import TreeError
from trail.tree.building.labelled import label_of
from trail.tree.node import Node
from trail.tree.store import Vocabulary

Classes = ModuleType | type | Iterable[type] | Mapping[str, Callable[..., Any]]
Named = tuple[tuple[str | None, Any], ...]

_CONTAINERS: dict[Any, type] = {
    **{each: each for each in (list, tuple, set, frozenset)},
    **dict.fromkeys([abc.Sequence, abc.Iterable, abc.Collection, abc.MutableSequence], list),
}
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class Wanted:
    """One annotation. The first of these that it has, and that fits the node, gives the value.

    `container` and `item` make a list. `classes` is those that may be built: `object` for any.
    `converters` are tried on the node's text in turn. With none of them, the value is the node.
    """

    def __init__(self, annotation: Any, field: str) -> None:
        self.field = field
        self.container: type | None = None
        self.item: Wanted | None = None
        self.classes: tuple[type, ...] = ()
        self.converters: list[Callable[[str], Any]] = []
        self.takes_node = self.is_optional = self.is_flag = False
        options = [annotation]
        for option in options:
            origin, arguments = get_origin(option), get_args(option)
            if hasattr(option, "__value__") or hasattr(option, "__supertype__"):  # an alias
                options.append(getattr(option, "__value__", None) or option.__supertype__)
            elif origin in (Union, UnionType):
                options += arguments
            elif origin is Annotated:
                self.converters += (functions := list(filter(callable, arguments[1:])))
                options += [] if functions else arguments[:1]
            elif origin is Literal:
                self.converters.append(_one_of({str(each): each for each in arguments}))
            elif (origin or option) in _CONTAINERS:
                self.container = _CONTAINERS[origin or option]
                kinds = tuple(each for each in arguments if each is not ...)
                self.item = Wanted(Union[kinds] if kinds else Any, field)  # noqa: UP007
            else:
                self._add(origin or option)
        self.converters.sort(key=lambda converter: (converter is str, converter is float))

    def _add(self, option: Any) -> None:
        if option in (None, NoneType):
            self.is_optional = True
        elif option is Node:
            self.takes_node = True
        elif option in (Any, object) or not isinstance(option, type):
            self.classes += (object,)
            self.converters.append(str)
        elif option is bool:
            self.is_flag = True
            self.converters.append(_one_of(_TRUTHS, fold=True))
        elif option is int:
            self.converters.append(_integer)
        elif issubclass(option, Enum):
            names = {each.name: each for each in option}
            spellings = {name.lower(): each for name, each in names.items()} | names
            self.converters.append(_one_of(spellings | {str(each.value): each for each in option}))
        elif option in (str, float):
            self.converters.append(option)
        else:
            self.classes += (option,)
            if not any(map(dataclasses.is_dataclass, _family(option))):
                self.converters.append(option)  # such as Decimal or Path


def _family(ancestor: type) -> list[type]:
    family = [ancestor]
    for each in family:
        family += type.__subclasses__(each)
    return family


def _one_of(values: dict[str, Any], fold: bool = False) -> Callable[[str], Any]:
    def convert(text: str) -> Any:
        try:
            return values[text.lower() if fold else text]
        except KeyError:
            raise ValueError(f"it is none of {', '.join(values)}") from None

    return convert


def _integer(text: str) -> int:
    return int(text, 0 if text.lstrip("+-")[1:2].isalpha() else 10)


# Where a field's nodes come from.
LABEL = 0  # the children with this label
KIND = 1  # the children of this kind
SELF = 2  # the node itself


class Field:
    def __init__(
        self, field: dataclasses.Field[Any], source: int, key: str, repeats: bool, wanted: Wanted
    ) -> None:
        self.name = field.name
        self.default = _default(field)
        self.source = source
        self.key = key
        self.repeats = repeats
        self.wanted = wanted


class Blueprint:
    """How the nodes of one kind are made: by a dataclass's fields, or else from their text."""

    def __init__(self, make: Any, fields: list[Field] | None) -> None:
        self.make = make
        self.fields = fields
        self.names = [field.name for field in fields or ()]
        declared = dataclasses.fields(make) if dataclasses.is_dataclass(make) else ()
        self.is_positional = self.names == [f.name for f in declared if f.init and not f.kw_only]


def _plain(name: str) -> str:
    return name.replace("_", "").replace("-", "").lower()


def named(classes: Any) -> Named:
    """Each class or function, with the kind that it was given for, or else None."""
    if isinstance(classes, Mapping):
        return tuple(classes.items())
    if isinstance(classes, ModuleType | type):
        members = [*vars(classes).values(), classes]
        return tuple([(None, each) for each in members if isinstance(each, type)])
    found = tuple([(None, each) for each in classes])
    for _, each in found:
        if not (isinstance(each, type) and dataclasses.is_dataclass(each)):
            raise TypeError(f"build() takes dataclasses, and {each!r} is not one")
    return found


@lru_cache(maxsize=16)  # the records of a stream are built one by one
def blueprints(given: Named, vocabulary: Vocabulary) -> list[Blueprint | None]:
    """One for each kind that has a class. A field that no node could fill is a TreeError."""
    names = vocabulary.names
    by_kind = {kind: make for kind, make in given if kind is not None}
    for kind in by_kind.keys() - set(names):
        raise TreeError(f"the grammar has no kind {kind!r}{_hint(kind, names)}")
    scope = {each.__name__: each for _, each in given if hasattr(each, "__dataclass_fields__")}
    by_name = {} if by_kind else {_plain(name): each for name, each in scope.items()}
    spellings = list(zip(names, vocabulary.tokens, strict=True))
    # A rule `name` has the class Name before a terminal NAME does.
    rules = {_plain(name) for name, is_token in spellings if not is_token}
    found: list[Blueprint | None] = []
    for number, (name, is_token) in enumerate(spellings):
        is_taken = is_token and _plain(name) in rules
        make = by_kind.get(name) or (None if is_taken else by_name.get(_plain(name)))
        found.append(make and Blueprint(make, _fields(make, number, vocabulary, scope)))
    return found


def _fields(
    make: Any, kind: int, vocabulary: Vocabulary, scope: dict[str, Any]
) -> list[Field] | None:
    if not dataclasses.is_dataclass(make):
        return None
    assert isinstance(make, type)
    try:
        hints = get_type_hints(make, localns=scope, include_extras=True)
    except NameError as error:
        raise TreeError(f"an annotation of {make.__name__} cannot be read: {error}") from None
    labels, name = vocabulary.labels[kind], vocabulary.names[kind]
    kinds = {each.lower() for each in vocabulary.names}
    declared = [field for field in dataclasses.fields(make) if field.init]
    takes_text = [field for field in declared if hints[field.name] is not Node][:1]
    takes_text *= vocabulary.tokens[kind]  # a token has nothing else to give
    fields = []
    for field in declared:
        wanted = Wanted(hints[field.name], f"{make.__name__}.{field.name}")
        key = label_of(field.name)
        if key in labels:
            source = LABEL
        elif (wanted.takes_node and key == "node") or field in takes_text:
            source = SELF
        elif key.lower() in kinds and not labels:
            source, key = KIND, key.lower()
        elif _default(field) is not None:
            continue
        else:
            known = f"its labels are {', '.join(labels)}" if labels else "it has no labels"
            raise TreeError(
                f"the grammar cannot fill the field {wanted.field}: {name} has no label {key!r}; "
                f"{known}{_hint(key, labels)}"
            )
        fields.append(Field(field, source, key, labels.get(key, True), wanted))
    return fields


def _default(field: dataclasses.Field[Any]) -> Callable[[], Any] | None:
    if field.default is not dataclasses.MISSING:
        return lambda: field.default
    return None if field.default_factory is dataclasses.MISSING else field.default_factory


def _hint(name: str, known: Iterable[str]) -> str:
    from difflib import get_close_matches

    nearest = get_close_matches(str(name), list(known), 1)
    return f"; did you mean {nearest[0]!r}?" if nearest else ""
