"""What a grammar means, worked out the slow and obvious way. It shares no code with the engine.

Tokens are chosen as in Obua's "A New Semantics for Local Lexing" (2021), the PP way. There can be
endlessly many paths, so they are kept as facts: this symbol, or this rule up to this label, runs
from one stop to another. Terminals are literals and patterns, and are matched by `re`.
"""

import math
import re
from collections import defaultdict, namedtuple
from functools import cache, cached_property

from trail.grammar import expressions as form

END = "end of input"
MOST_STEPS = 5000

Terminal = namedtuple("Terminal", "kind pattern literal ignored")
Token = namedtuple("Token", "terminal start end")
Tree = namedtuple("Tree", "kind start end children labels")  # a token's children are None

# A stop is the end of a token; no ignored text may follow a sealed one.
Stop = namedtuple("Stop", "position sealed")
Fact = namedtuple("Fact", "subject origin stop")


class TooTangled(Exception):
    """The text has so many facts that a test would be slow."""


def any_token(trace):
    return isinstance(trace, Token) or any(any_token(child) for _, child in trace[:-1])


def gaps(last, nullable):
    """What can come after a label, each with the earliest empty children that lead to it."""
    found, pending = {}, [(label, ()) for label in reversed(last.follow)]
    while pending:
        label, empties = pending.pop()
        if label not in found:
            found[label] = empties
            if label.symbol in nullable and label is not last:
                pending += [(each, (*empties, label)) for each in reversed(label.follow)]
    return found


class Label:
    """One occurrence of a symbol in a rule. With no symbol it is the rule's entry or an exit."""

    def __init__(self, rule, symbol=None, after=(), name=None):
        self.rule, self.symbol, self.after, self.name = rule, symbol, after, name

    @cached_property
    def follow(self):
        """The labels that may come next, as a backtracking matcher would try them."""
        seen, pending = {}, [self.after]
        while pending:
            if id(each := pending.pop()) not in seen:
                seen[id(each)] = each
                pending += [] if isinstance(each, Label) else reversed(each)
        labels = [each for each in seen.values() if isinstance(each, Label)]
        exits = [label for label in labels if label.symbol is None]
        return [label for label in labels if label not in exits[1:]]  # one empty trace


class Meaning:
    """A grammar's labels, its terminals in order of rank, and its selector."""

    def __init__(self, grammar):
        self.grammar = grammar
        self.used = set()
        self.entry = {name: self.link_rule(rule) for name, rule in grammar.rules.items()}
        ending = Label(None, END, [Label(None)])
        self.top = Label(
            None, None, [Label(None, grammar.start or next(iter(self.entry)), [ending])]
        )
        order = {name: number for number, name in enumerate(grammar.terminals)}
        self.ranked = sorted(self.used, key=lambda t: (t.literal is None, order.get(t.kind, -1), t))
        self.ignored = {self.terminal(each)._replace(ignored=True) for each in grammar.ignore}
        self.tight = set(map(self.terminal, grammar.tight))
        self.keywords = {
            word
            for word in self.used
            if re.fullmatch(r"[^\W\d](.*\w)?", word.literal or "")
            and any(
                re.fullmatch(other.pattern, word.literal)
                for other in self.used - {word}
                if re._parser.parse(other.pattern).getwidth()[1] > 1
            )
        }
        self.reserved = {(r.terminal.name, word.text) for r in grammar.reserved for word in r.words}
        self.priorities = {
            (self.terminal(lower).kind, self.terminal(higher).kind, priority.longest)
            for priority in grammar.priorities
            for lower in priority.lower
            for higher in priority.higher
        }

    def terminal(self, symbol):
        named = self.grammar.terminals
        if isinstance(symbol, form.Ref):
            kind, body = symbol.name, named[symbol.name].body
        elif isinstance(symbol, form.Literal):
            kind = next((name for name in named if named[name].body == symbol), repr(symbol.text))
            body = symbol
        else:
            kind, body = f"/{symbol.source}/", symbol
        if isinstance(body, form.Literal):
            return Terminal(kind, re.escape(body.text), body.text, False)
        return Terminal(kind, body.source, None, False)

    def link_rule(self, rule):
        def link(part, after, name=None):
            match part:
                case form.Alternative(item=item, alias=alias):
                    return link(item, [Label(rule.name, name=alias)])
                case form.Labelled(item=item, label=label):
                    return link(item, after, label)
                case form.Choice(items=items):
                    return [link(item, after, name) for item in items]
                case form.Sequence(items=items):
                    for item in reversed(items):
                        after = link(item, after, name)
                    return after
                case form.Repeat(item=item, least=0 | 1 as least, most=None):
                    again = []
                    again += [link(item, again, name), after]
                    return again[0] if least else again
                case form.Repeat(item=item, least=least, most=most):
                    rest = after
                    for _ in range(most - least):
                        rest = [link(item, rest, name), after]
                    return link(form.Sequence((item,) * least), rest, name)
                case form.Ref(name=symbol) if symbol in self.grammar.rules:
                    return [Label(rule.name, symbol, after, name)]
            self.used.add(self.terminal(part))
            return [Label(rule.name, self.terminal(part), after, name)]

        return Label(rule.name, None, link(rule.body, [Label(rule.name)]))

    @cached_property
    def nullable(self):
        found = set()
        for _ in self.entry:
            found |= {r for r in self.entry if any(not n.symbol for _, n in self.firsts(r, found))}
        return found

    def firsts(self, rule, nullable):
        """The labels that only empty children precede, each after the choice that leads to it."""
        entry = self.entry[rule]
        found = gaps(entry, nullable).items()
        return [(entry.follow.index((*empties, label)[0]), label) for label, empties in found]

    @cached_property
    def left_corners(self):
        """For each rule, the rules that it can start with, and the earliest choices to each."""
        corners = {}
        for rule in self.entry:
            found, pending = corners.setdefault(rule, {}), [(rule, ())]
            while pending:
                symbol, path = pending.pop()
                if symbol in self.entry and symbol not in found:
                    found |= {symbol: path} if path else {}
                    firsts = reversed(self.firsts(symbol, self.nullable))
                    if symbol != rule or not path:
                        pending += [(label.symbol, (*path, choice)) for choice, label in firsts]
        return corners

    def together(self, one, other):
        """Whether each of two rules can start with the other."""
        corners = self.left_corners
        return one in corners.get(other, ()) and other in corners.get(one, ())

    def choices(self, trace):
        """What a backtracking matcher chooses, in order, to match a rule with this trace. It takes
        left recursion as a loop: the innermost node first, and then "again" for each around it."""
        rule = trace[-1][0].rule
        first = next((each for each in self.entry if self.together(each, rule)), rule)
        path = self.left_corners[first][rule] if first != rule else ()
        last, turns, own, at_start = self.entry[rule], [], [], True
        for label, child in trace:
            choice = last.follow.index(label)
            own.append(((choice,), 0) if own else ((*path, choice), list(self.entry).index(rule)))
            if at_start and self.together(label.symbol, rule):
                turns, at_start = [*self.choices(child), ("again",)], False
            elif label.symbol in self.entry:
                loops = self.together(label.symbol, label.symbol)
                own += [*self.choices(child), *[("no more",)] * loops]
            at_start = at_start and label.symbol in self.entry and not any_token(child)
            last = label
        return turns + own

    def rank(self, token):
        return math.inf if token.terminal.ignored else self.ranked.index(token.terminal)

    def reserving(self, word):
        """The terminals that have this literal as a reserved word, if it is a word at all."""
        is_word = re.search(r"\w", word.literal or "") and not word.ignored
        names = (each for each in self.used if is_word and each.literal is None)
        return [name for name in names if (name.kind, word.literal) in self.reserved]

    def lexemes(self, terminal, text, start):
        ends = range(start + terminal.ignored, len(text) + 1)
        ends = [end for end in ends if re.fullmatch(terminal.pattern, text[start:end])]
        if self.grammar.lexing != "all":
            ends = ends[-1:]
            if terminal in self.keywords:
                ends = [end for end in ends if not re.match(r"\w", text[end:])]
            for name in self.reserving(terminal):
                longer = [token.end for token in self.lexemes(name, text, start)]
                ends = [end for end in ends if end >= max(longer, default=0)]
        ends = [end for end in ends if (terminal.kind, text[start:end]) not in self.reserved]
        return [Token(terminal, start, end) for end in ends]

    def yields(self, u, v):
        """Whether the declared priorities put the token u below the token v."""
        pair = (u.terminal.kind, v.terminal.kind)
        return (
            (*pair, False) in self.priorities
            or ((*pair, True) in self.priorities and u.end <= v.end)
            or ((*reversed(pair), True) in self.priorities and u.end < v.end)
        )

    def select(self, terminals, text, start):
        policy = self.grammar.lexing
        found = [token for each in terminals for token in self.lexemes(each, text, start)]
        if policy != "all":
            comments = [t.end for t in found if t.terminal.ignored and text[start : t.end].strip()]
            found = [token for token in found if token.end >= max(comments, default=start)]
        found = [u for u in found if not any(self.yields(u, v) for v in found)]
        if policy == "longest":
            found = [u for u in found if not any(u.end < v.end for v in found)]
        if policy in ("ranked", "longest"):
            rank = self.rank
            found = [
                u for u in found if not any(u.end == v.end and rank(v) < rank(u) for v in found)
            ]
        return set(found)


class Readings:
    """Every reading of a text. `ways[fact]` holds the tuples of facts that it follows from."""

    def __init__(self, meaning, text):
        self.meaning, self.text = meaning, text
        self.ways = defaultdict(set)
        self.waiting = defaultdict(lambda: defaultdict(list))  # stop, symbol: (fact, next label)
        self.found = defaultdict(list)  # (stop, symbol): facts
        self.gaps = defaultdict(dict)  # end, start of ignored text: the best way to cut it up
        self.keys = {}  # a token: its place in order 1, with the ignored text before it
        self.steps = 0
        first = Stop(0, False)
        self.learn(Fact(meaning.top, first, first), ())
        for position in range(len(text) + 1):
            if self.wanted(position):
                self.lex(position)
                self.furthest = position
        self.whole = Fact(None, first, Stop(len(text) + 1, False))
        self.accepted = self.whole in self.ways
        self.expected = {getattr(each, "kind", END) for _, each in self.wanted(self.furthest)}

    def count_step(self):
        self.steps += 1
        if self.steps > MOST_STEPS:
            raise TooTangled

    def learn(self, fact, way):
        pending = [(fact, way)]
        while pending:
            fact, way = pending.pop()
            self.count_step()
            known = fact in self.ways
            self.ways[fact].add(way)
            subject, origin, stop = fact
            if known:
                continue
            if not isinstance(subject, Label):
                self.found[origin, subject].append(fact)
                for before, label in self.waiting[origin].get(subject, ()):
                    pending.append((Fact(label, before.origin, stop), (before, fact)))
                continue
            for label in subject.follow:
                if label.symbol is None:
                    pending.append((Fact(label.rule, origin, stop), (fact, label)))
                    continue
                self.waiting[stop][label.symbol].append((fact, label))
                for child in self.found[stop, label.symbol]:
                    pending.append((Fact(label, origin, child.stop), (fact, child)))
                if label.symbol in self.meaning.entry:
                    pending.append((Fact(self.meaning.entry[label.symbol], stop, stop), ()))

    def wanted(self, position):
        """The terminals that can really start here, each with the stop that it would follow."""
        stops = [Stop(position, True), *(Stop(p, False) for p in (position, *self.gaps[position]))]
        return {
            (stop, symbol)
            for stop in stops
            for symbol in self.waiting[stop]
            if symbol not in self.meaning.entry
            and (stop.position == position or symbol not in self.meaning.tight)
        }

    def lex(self, position):
        meaning, chosen, wanted = self.meaning, set(), None
        while wanted != (wanted := self.wanted(position)):
            terminals = {terminal for _, terminal in wanted}
            ignored = meaning.ignored if terminals - meaning.tight else set()
            selected = meaning.select(terminals - {END} | ignored, self.text, position)
            chosen |= {token for token in selected if token.end == position}
            self.append(chosen, wanted)
        if position == len(self.text):
            selected.add(Token(END, position, position + 1))
        self.append(selected, wanted)
        for token in selected:
            if token.terminal in meaning.ignored:
                gaps = self.gaps[token.end]
                for start, cut in [(position, ()), *self.gaps[position].items()]:
                    cut = (*cut, (position - token.end, math.inf, None))
                    gaps[start] = min(cut, gaps.get(start, cut))

    def append(self, tokens, wanted):
        for token in tokens:
            terminal, start, end = token
            for stop in (stop for stop, each in wanted if each == terminal):
                sealed = start == end and (stop.sealed or terminal not in self.meaning.tight)
                fact = Fact(terminal, stop, Stop(end, sealed))
                own = () if terminal == END else ((start - end, self.meaning.rank(token), token),)
                self.keys[stop, token] = (
                    start == end,
                    self.gaps[start].get(stop.position, ()) + own,
                )
                self.learn(fact, ((stop, token),))

    def count(self):
        counts = {}

        def count(fact):
            if fact in self.ways and fact not in counts:
                counts[fact] = math.inf  # a fact that follows from itself has endless proofs
                counts[fact] = sum(math.prod(map(count, way)) for way in self.ways[fact])
            return counts.get(fact, 1)

        return count(self.whole)

    def tokens(self):
        """Order 1: the fewest empty tokens; then, at the first difference, longer; then rank."""
        best, improved = dict(self.keys), True
        while improved:
            improved = False
            for fact, ways in self.ways.items():
                for way in ways:
                    keys = [best.get(part) for part in way if not isinstance(part, Label)]
                    if None not in keys:
                        key = (sum(key[0] for key in keys), sum((key[1] for key in keys), ()))
                        if fact not in best or key < best[fact]:
                            best[fact], improved = key, True
        return [token for _, _, token in best[self.whole][1] if token]

    def tree(self):
        """Order 2: parents first, the children that end later; then the earlier trace."""
        meaning, tokens = self.meaning, self.tokens()
        stops = [Stop(0, False)]
        for terminal, i, j in tokens:
            stops.append(Stop(j, i == j and (stops[-1].sealed or terminal not in meaning.tight)))

        @cache
        def derive(symbol, i, j, above):
            """The trace of a rule over tokens i to j, within the rules `above` on that span."""
            if Fact(symbol, stops[i], stops[j]) not in self.ways or symbol in above:
                return None
            if symbol not in meaning.entry:
                return tokens[i] if j == i + 1 and tokens[i].terminal == symbol else None
            span = (tokens[i].start, tokens[j - 1].end) if i < j else (0, 0)

            @cache
            def rest(last, k, visited):
                options = []
                for choice, label in enumerate(last.follow):
                    if label.symbol is None and k == j:
                        options.append(((), (choice,), ((label, span),)))
                    for end in range(k, j + 1) if label.symbol else ():
                        seen = visited if end == k else frozenset()
                        around = above | {symbol} if (k, end) == (i, j) else frozenset()
                        child = label not in seen and derive(label.symbol, k, end, around)
                        if child and (tail := rest(label, end, seen | {label})):
                            short = (j - end, *tail[0]) if end < j else ()
                            options.append((short, (choice, *tail[1]), ((label, child), *tail[2])))
                return min(options, key=lambda option: option[:2], default=None)

            first = rest(meaning.entry[symbol], i, frozenset())
            return first and first[2]

        @cache
        def written(symbol, i, j, above):
            """The same under `%prefer written`: of all traces, the one with the least choices."""
            if symbol not in meaning.entry or i == j:
                return derive(symbol, i, j, above)
            if Fact(symbol, stops[i], stops[j]) not in self.ways or symbol in above:
                return None
            span, traces = (tokens[i].start, tokens[j - 1].end), []
            pending = [((), meaning.entry[symbol], i)]
            while pending:
                self.count_step()
                steps, last, k = pending.pop()
                for label, empties in gaps(last, meaning.nullable).items():
                    gap = [(each, derive(each.symbol, k, k, frozenset())) for each in empties]
                    if label.symbol is None and k == j:
                        traces.append((*steps, *gap, (label, span)))
                    for end in range(k + 1, j + 1) if label.symbol else ():
                        around = above | {symbol} if (k, end) == (i, j) else frozenset()
                        if child := written(label.symbol, k, end, around):
                            pending.append(((*steps, *gap, (label, child)), label, end))
            return min(traces, key=meaning.choices, default=None)

        first = written if meaning.grammar.prefer == "written" else derive
        return self.shape(first(meaning.top.follow[0].symbol, 0, len(tokens), frozenset()))[0]

    def shape(self, trace):
        """The nodes that a token, or a rule's trace, leaves among its parent's children."""
        if isinstance(trace, Token):
            token = Tree(trace.terminal.kind, trace.start, trace.end, None, frozenset())
            return [] if token.kind.startswith("_") else [token]
        *steps, (way_out, (start, end)) = trace
        rule, alias = self.meaning.grammar.rules[way_out.rule], way_out.name
        children = [
            node._replace(labels=node.labels | {label.name} - {None})
            for label, child in ([] if rule.atomic else steps)
            for node in self.shape(child)
        ]
        if not alias and not rule.visible:
            return children
        if not alias and rule.collapses and len(children) == 1:
            return [children[0]._replace(labels=frozenset())]
        return [Tree(alias or rule.name, start, end, children, frozenset())]
