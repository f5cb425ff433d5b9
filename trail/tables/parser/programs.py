# cython: wraparound=True, binding=False, auto_pickle=False
"""Events compiled to the small programs that MultiTrace runs, from right to left, to write nodes.

This is where a tree gets its shape: `_`, `?`, aliases, `%atomic` and labels. An instruction is
three cells: an operation and two arguments.
"""

from __future__ import annotations

from trail.limits import Limits
from trail.support.arena import Arena
from trail.support.memo import Memo
from trail.tables.nfa.construction import PLAIN
from trail.tables.nfa.corners import Corners
from trail.tables.parser import events
from trail.tables.parser.events import CLOSE, EMPTY, ENTER, TAIL_CALL, Event, Events
from trail.tables.parser.fields import FieldsByKind
from trail.tree.store import PLACEHOLDER, Vocabulary

DONE = 0  # go on with the previous step, in this thread
LEAF = 1  # write a token of this kind (DROPPED for none) with this tag
UNWIND = 2  # the level starts here: finish what is open in it
SAVE = 3  # remember this thread for the step that pushed the frame
RESTORE = 4  # go on with the program that this table gives for the remembered thread
BACK = 5  # the end of a LEAD's program
SINK = -1  # so many of the things last opened are around the level that is so far from the top
WEIGH = -2  # the reading has gained so much weight
# These open something, for UNWIND to finish. Their second argument is 1 on a level's outermost.
NODE = 6  # of this kind
COLLAPSE = 7  # a node, unless it has one child
ATOM = 8  # a node without its children
HIDE = 9  # nothing of what is inside
TAG = 10  # give the children this tag
LEAD = 11  # run this program, which writes the empty children on the left
FLOOR = 12  # nothing

DROPPED = -1

Instruction = tuple[int, int, int]


class Programs:
    def __init__(
        self, known: FieldsByKind, corners: Corners, arena: Arena, limits: Limits, weighs: bool
    ) -> None:
        """If it `weighs`, the programs also add up the weights of the rules."""
        self._labels = labels = corners.labels
        self._corners = corners
        self._arena = arena
        self._limits = limits
        self._weights = _label_weights(corners) if weighs else []
        self._tags = {frozenset[str](): 0}
        self._leads: dict[int, int] = {}
        self._lead_nodes: dict[int, int] = {}
        self._compiled: dict[Events, tuple[tuple[int, ...], int]] = {}
        self._instructions = Memo(self._instructions_for)
        self._empty_children = Memo(self._empty_child)
        self._only_child = Memo(self._is_only_child)
        self._never_more = Memo(self._is_never_more)
        self.has_fields = labels.has_fields

        spellings = [("", False), *((each.kind, each.atomic) for each in labels.terminals)]
        spellings += [(rule.kind, False) for rule in labels.rules.values()]
        spellings += [(alias, False) for alias in labels.alias if alias]
        self.kinds = {each: kind for kind, each in enumerate(dict.fromkeys(spellings), PLACEHOLDER)}
        self.vocabulary = Vocabulary(
            [name for name, _ in self.kinds],
            [is_token for _, is_token in self.kinds],
            [known.get(name, {}) for name, _ in self.kinds],
            list(self._tags),
        )

    def tag(self, names: frozenset[str]) -> int:
        with self._arena.lock:
            if names not in self._tags:
                self.vocabulary.tags.append(names)
                self._tags[names] = len(self._tags)
            return self._tags[names]

    def both_tags(self, one: int, other: int) -> int:
        return self.tag(self.vocabulary.tags[one] | self.vocabulary.tags[other])

    def dump(self) -> tuple[frozenset[str], ...]:
        """What it takes, besides the arena, to go on building: for `restore`."""
        return tuple(self.vocabulary.tags)

    def restore(self, dumped: tuple[frozenset[str], ...]) -> None:
        for names in dumped:
            self.tag(names)

    def write(self, reading: Events, last: Instruction, before: Events = ()) -> tuple[int, int]:
        """Store the program for these events; return it and the most nodes that it can write.
        If they start with a CALL, the events `before` that can be given apart."""
        cells, nodes = self._code(reading)
        more_cells, more_nodes = self._code(before)
        return self._arena.add([*cells, *more_cells, *last]), nodes + more_nodes

    def _code(self, reading: Events) -> tuple[tuple[int, ...], int]:
        code = self._compiled.get(reading)
        if code is None:
            code = self._compiled[reading] = self._compile(reading)
        return code

    def _compile(self, reading: Events) -> tuple[tuple[int, ...], int]:
        code: list[Instruction] = []
        for event in reversed(self._simplify(reading)):
            if event[0] == TAIL_CALL:
                code.append((SINK, sum([each[0] >= NODE for each in code]), event[1]))
                continue
            for instruction in self._instructions[event]:
                operation = instruction[0]
                if FLOOR != operation >= NODE and code and code[-1][0] == FLOOR:
                    code[-1] = (instruction[0], instruction[1], 1)
                elif operation == UNWIND and (leaf := _lone_leaf(code)):
                    code[-2:] = [leaf]
                else:
                    code.append(instruction)
        weights = self._weights
        if weights and (gain := sum([weights[n] for what, n in reading if what == CLOSE])):
            code.insert(0, (WEIGH, gain, 0))
        cells: list[int] = []
        nodes = 0
        for instruction in code:
            cells += instruction
            operation = instruction[0]
            if NODE <= operation <= ATOM or (operation == LEAF and instruction[1] > 0):
                nodes += 1
            elif operation == LEAD:
                nodes += self._lead_nodes[instruction[1]]
        return tuple(cells), nodes

    def _simplify(self, reading: Events) -> list[Event]:
        """Spell out the empty children, and drop the nodes that are sure to collapse."""
        simple: list[Event] = []
        for event in reading:
            what, which = event
            if what == EMPTY:
                simple += self._empty_children[which]
            elif what != CLOSE:
                simple.append(event)
            elif simple and simple[-1][0] == ENTER and simple[-1][1] == which:
                if self._only_child[which]:
                    simple.pop()
                else:
                    simple.append(event)
            elif not self._never_more[which]:
                simple.append(event)
        return simple

    def _empty_child(self, label: int) -> list[Event]:
        return events.empty_child(label, self._corners, self._limits)

    def _is_only_child(self, label: int) -> bool:
        """Whether a rule that both starts and ends at this label is just that child."""
        labels = self._labels
        rule, symbol = labels.rules[labels.rule[label]], labels.symbol[label]
        if not (rule.collapses and rule.visible) or rule.atomic or labels.alias[label]:
            return False
        if symbol < 0 or labels.annotation[label].hidden or self._corners.prefix.get(label):
            return False
        return (labels.rules.get(symbol) or labels.terminals[symbol]).visible

    def _is_never_more(self, label: int) -> bool:
        alone = label not in self._corners.inner and self._labels.annotation[label] == PLAIN
        return alone and self._only_child[label]

    def _instructions_for(self, event: Event) -> list[Instruction]:
        what, which = event
        labels = self._labels
        if what == events.CALL:
            return [(UNWIND, 0, 0)]
        if what == events.TOKEN:
            terminal = labels.terminals[which]
            kind = self.kinds[terminal.kind, terminal.atomic]
            return [(LEAF, kind if terminal.visible else DROPPED, 0)]
        if what == events.RETURN:
            return [(FLOOR, 0, 1), *self._annotation(which)]
        if what == events.ENTER:
            lead = [(LEAD, self._lead(which), 0)] if self._corners.prefix[which] else []
            return lead + self._annotation(which)
        if what == events.WRAP:
            terminal = labels.terminals[which]
            return [(NODE, self.kinds[terminal.kind, False], 0)] if terminal.visible else []
        if what == events.CALLED_BY:
            return [(SAVE, which, 0)]
        rule, alias = labels.rules[labels.rule[which]], labels.alias[which]
        if not (rule.visible or alias):
            return [(HIDE, 0, 0)] if rule.atomic else []
        operation = ATOM if rule.atomic else COLLAPSE if rule.collapses and not alias else NODE
        return [(operation, self.kinds[alias or rule.kind, False], 0)]

    def _annotation(self, label: int) -> list[Instruction]:
        names, hidden = PLAIN if label == events.BARE else self._labels.annotation[label]
        return [(HIDE, 0, 0)] if hidden else [(TAG, self.tag(names), 0)] if names else []

    def _lead(self, entry: int) -> int:
        if entry not in self._leads:
            empties = tuple((events.EMPTY, label) for label in self._corners.prefix[entry])
            program, nodes = self.write(empties, (BACK, 0, 0))
            self._leads[entry], self._lead_nodes[program] = program, nodes
        return self._leads[entry]


def _label_weights(corners: Corners) -> list[int]:
    rules, weighted = corners.labels.rules, corners.weighted
    return [rules[rule].weight if weighted >> rule & 1 else 0 for rule in corners.labels.rule]


def _lone_leaf(code: list[Instruction]) -> Instruction | None:
    """The one instruction that does for a whole level, if the level holds just a token."""
    if len(code) < 2 or code[-1][0] != LEAF or code[-1][2] or not code[-2][2]:
        return None
    (operation, argument, _), (_, kind, _) = code[-2:]
    if operation == HIDE or (operation in (FLOOR, TAG) and kind == DROPPED):
        return (LEAF, DROPPED, 0)
    return (LEAF, kind, argument) if operation in (FLOOR, TAG) else None
