"""What is worth knowing of a grammar only once some text has an error. It is kept from then on."""

from __future__ import annotations

from functools import cached_property
from weakref import WeakKeyDictionary

from trail.runtime.errors.knowledge.closing import Closing
from trail.runtime.errors.knowledge.roles import Roles
from trail.runtime.errors.knowledge.wording import Wording
from trail.tables.tables import Tables


class Knowledge:
    def __init__(self, tables: Tables) -> None:
        self.roles = Roles(tables)
        self.wording = Wording(self.roles, dict(tables.core.descriptions))

    @cached_property
    def closing(self) -> Closing:
        return Closing(self.roles)


# All the tables of one grammar share its policy, and no knowledge keeps that alive.
_by_policy: WeakKeyDictionary[object, Knowledge] = WeakKeyDictionary()


def knowledge_of(tables: Tables) -> Knowledge:
    if tables.policy not in _by_policy:
        _by_policy[tables.policy] = Knowledge(tables)
    return _by_policy[tables.policy]
