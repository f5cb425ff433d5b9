"""The grammar's classes behave as frozen dataclasses."""

import inspect
import pickle
from dataclasses import FrozenInstanceError, asdict, fields, is_dataclass, replace

import pytest

from trail.errors import Place
from trail.grammar import Choice, Literal, Ref, Repeat, Sequence
from trail.grammar.record import field, record


def test_equality_and_hashing_go_by_class_and_fields_but_not_place():
    placed = Ref("a", place=Place("g", 1, 0, "a"))
    assert {Sequence([placed]), Sequence([Ref("a")])} == {Sequence([Ref("a")])}
    assert Sequence([placed]) != Choice([placed]) and Ref("a") != Literal("a") != "a"


def test_it_is_frozen_and_can_be_shown_copied_pickled_and_matched():
    repeat = Repeat(Ref("a"), 1)
    with pytest.raises(FrozenInstanceError):
        repeat.least = 2
    assert (
        repr(repeat) == "Repeat(item=Ref(name='a'), least=1, most=None, greedy=False, lazy=False)"
    )
    match pickle.loads(pickle.dumps(replace(repeat, most=3))):
        case Repeat(Ref(name), least, most):
            found = name, least, most
    assert found == ("a", 1, 3)


def test_dataclasses_knows_it():
    assert is_dataclass(Ref) and asdict(Ref("a")) == {"place": None, "name": "a"}
    place = fields(Repeat)[0]
    assert (place.name, place.kw_only, place.compare) == ("place", True, False)


def test_the_signature_is_known_before_the_first_instance():
    @record
    class Pair:
        """Two things."""

        left: int
        right: tuple = field(default_factory=tuple, kw_only=True)

    assert list(inspect.signature(Pair).parameters) == ["left", "right"]
    assert Pair(1) == Pair(left=1, right=())
