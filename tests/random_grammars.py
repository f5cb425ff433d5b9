"""Small random grammars, texts for them, and smaller versions of both."""

import itertools
import math
import re
from dataclasses import replace
from functools import cache

from trail.grammar import expressions as form
from trail.grammar.model import Precedence, Rule
from trail.notations import read_grammar

LITERALS = ["a", "a", "b", "b", "c", "ab", "aa", "ba", "-", "--", "a-", " ", "#", ""]
PATTERNS = [
    *["a+", "[ab]+", "[abc]+", "[ab]", "ab?", "(ab)+", "a|aab", "b*a", "[a-]+", "-+"],
    *["a*", "b?", "[ab]*", "[a ]+", " ?b", "a ?", "[^;]"],
]
IRREGULAR = ["a+(?!b)", "(?<!a)b|a", "[ab]+?b", r"([ab])\1?", "a*$"]
IGNORED = [" ", " ", " +", " +", " |  a", "#a*", "#[^#]*#", "--[ab]*", "-", "[ #]+", "c"]

# Deterministic, or nearly so, around an inner rule: the fallback must start and end in these.
SURROUNDINGS = [
    "{x}: ({inner} ';')*",
    "{x}: '(' {x} ')' | {inner}",
    "{x}: '[' [{x} (',' {x})*] ']' | '=' {inner}",
    "{x}: {x} '+' {inner} | {inner}",
    "{x}: {x} '*' {y} | {y}\n{y}: '(' {x} ')' | '.' {inner} '.'",
    "{x}: {inner} '^' {x} | {inner}",
    "{x}: {inner} ['!']",
    "{x}: '<' {inner} '>' '!' -> one | '<' {inner} '>' '?' -> other",
    "{x}: {y} | {z}\n{y}: '<' {inner} '>' '!'\n{z}: '<' {inner} '>' '?'",
    "{x}: {y} '!' | {z} '?'\n{y}: ({inner} ',')*\n{z}: ({inner} ',' {inner} ',')*",
    "{x}: {y} '!' | {z} '?'\n{y}: '(' {y} ')' | {inner}\n{z}: '(' {z} ')' | {inner}",
    "{x}: {y} | {z}\n{y}: '<' {inner} '>'\n{z}: '<' {inner} '>' ['!']",
    "{x}: '$' {x} | '$' {x} ':' {x} | '.' {inner}",
    "{x}: {y} '@' '!'\n{y}: '@' {inner} {y} | ()",
    "{x}: {y} ',' | '=' {inner}\n{y}: {x} '.' | {x} '.' {inner}",
]


def draw_grammar(random):
    """A tangle of rules, often inside tamer ones, with tame or tangled terminals."""
    while True:
        terminals, lexical = draw_terminals(random)
        rules = draw_rules(random, terminals)
        layers = random.choices(SURROUNDINGS, k=random.choice([0, 0, 1, 1, 2, 3]))
        if layers and random.random() < 0.6:
            layers.append("{x}: '{{' ({inner} ';')+ '}}'")
        for depth, layer in enumerate(layers):
            inner = re.match(r"\??(\w+)", rules)[1]
            x, y, z = (random.choice(["", "", "_"]) + f"{letter}{depth}" for letter in "xyz")
            around = layer.format(inner=inner, x=x, y=y, z=z)
            rules = f"{random.choice(['', '?']) if x[0] != '_' else ''}{around}\n{rules}"
        if rules.startswith("_"):
            rules = f"top: {rules.partition(':')[0]}\n{rules}"
        grammar = read_grammar(f"{rules}\n{lexical}")
        if math.inf not in heights(grammar).values():
            return grammar


# The shapes in which people write harmless ambiguity. A letter stands for any rule or any token.
HABITS = [
    *["X t X", "X t Y", "t X", "X t", "X X", "t X [t X]", "t X | t X t X", "X t X t X", "Y"],
    *["Y+", "Y X", "Y [X]", "Y (t Y)* [t]", "Y t X | Y [t]", "t t*", "[t] Y [t]", "t p=X"],
    *["'(' X ')'", "'(' Y* ')'", "'[' X [t] ']'", "t+ [t X]", "t t X", "t [X]", "t"],
]


def draw_habits(random):
    """Operators, lists and optional parts over a few tokens, some of which are also names."""
    names = [random.choice(["", "", "_"]) + name for name in "xyz"[: random.randint(1, 3)]]
    tokens = ["'a'", "'b'", "'c'", "'d'", "'e'", "A"][
        random.randint(0, 3) : random.choice([5, 5, 6])
    ]
    lines = [f"top: {names[0]}{random.choice(['', '', '+'])}"]
    for index, name in enumerate(names):
        fill = {"X": [name], "Y": names[index + 1 :] * 3 or ["'n'"], "t": tokens}
        fill["Y"] += [names[0]] * (random.random() < 0.2)
        habits = random.choices(HABITS, k=random.randint(1, 3))
        habits.insert(random.randint(0, len(habits)), "Y")
        body = re.sub(
            r"\b[XYt]\b", lambda m, fill=fill: random.choice(fill[m[0]]), " | ".join(habits)
        )
        lines.append(f"{random.choice(['', '?']) if name[0] != '_' else ''}{name}: {body}")
    lines += ["A: /[a-e]/", "%keyword_guard off"]
    if random.random() < 0.15:
        lines.append(f"%weight {random.choice(names)} {random.choice([-1, 1, 2])}")
    if "A" in tokens and random.random() < 0.4:
        lines.append(f"%priority A {random.choice(['<', '<.'])} 'e'")
    if random.random() < 0.2:
        lines += [f"%{random.choice(['left', 'right'])} {each}" for each in tokens[:2]]
    grammar = read_grammar("\n".join(lines))
    return grammar if math.inf not in heights(grammar).values() else draw_habits(random)


def draw_terminals(random):
    """The terminals that rules may name, and the lines that define and govern them."""
    if random.random() < 0.3:
        return ["'a'", "'b'", "'c'"][: random.randint(1, 3)], random.choice(["", "%ignore ' '"])
    if random.random() < 0.25:  # overlapping, with nothing declared: the best is tried first
        a, b = random.choices([each for each in PATTERNS if not re.fullmatch(each, "")], k=2)
        words = map(repr, random.sample(LITERALS[:-1], random.randint(2, 4)))
        ignored = random.choice(["", f"%ignore /{random.choice(IGNORED)}/"])
        return ["A", "B", *words], f"A: /{a}/\nB: /{b}/\n{ignored}"
    named = {
        name: f"/{random.choice(PATTERNS)}/"
        if random.random() < 0.7
        else repr(random.choice(LITERALS))
        for name in ["A", "B", "_C"][: random.randint(1, 3)]
    }
    terminals = [*named, *map(repr, random.sample(LITERALS, random.randint(1, 3)))]
    ignored = {f"I{n}": f"/{random.choice(IGNORED)}/" for n in range(random.choice([0, 1, 1, 2]))}
    lines = [f"{name}: {body}" for name, body in (named | ignored).items()]
    lines += [f"%ignore {name}" for name in ignored]
    lines.append(f"%lexing {random.choice(['each', 'all', 'each', 'ranked', 'longest'])}")
    for _ in range(random.choice([0, 0, 0, 1, 2])):
        if len(rivals := [*named, *ignored]) > 1:
            lower, higher = random.sample(rivals, 2)
            lines.append(f"%priority {lower} {random.choice(['<', '<.'])} {higher}")
    if random.random() < 0.25:
        lines.append(f"%tight {random.choice(list(named))}")
    if random.random() < 0.2:
        lines.append(
            f"%reserved {random.choice(list(named))}: '{random.choice(['a', 'ab', 'aa'])}'"
        )
    return terminals, "\n".join(lines)


def draw_rules(random, terminals):
    names = [
        random.choice(["", "", "", "_"]) + name
        for name in "stuv"[: random.choice([1, 1, 2, 2, 3, 4])]
    ]

    wildness = random.choice([0.2, 0.5, 1])

    def item(depth):
        roll = random.random() / wildness
        if roll < 0.12 and depth < 2:
            text = f"({' | '.join(sequence(depth + 1) for _ in range(random.randint(1, 2)))})"
            return text + random.choice(["", "?", "*", "+"])
        text = random.choice(names if roll < 0.5 else terminals)
        if random.random() < 0.3 * wildness:
            text += random.choice(["?", "?", "*", "*", "+", "{2}", "{0,2}", "{1,3}"])
        return random.choice([*[""] * 12, "p=", "q="]) + text

    def sequence(depth):
        length = 0 if random.random() < 0.12 * wildness else random.choice([1, 1, 2, 2, 3])
        return " ".join(item(depth) for _ in range(length)) or "()"

    lines = []
    for name, following in itertools.zip_longest(names, names[1:]):
        options = [sequence(0) for _ in range(random.randint(1, 3))]
        if following and not any(following in option for option in options):
            before, after = random.choices(["", "", *terminals], k=2)
            options.insert(random.randint(0, len(options)), f"{before} {following} {after}")
        options = [
            f"{option} -> alias{n}" if random.random() < 0.1 else option
            for n, option in enumerate(options)
        ]
        mark = "?" if name[0] != "_" and random.random() < 0.2 else ""
        lines.append(f"{mark}{name}: {' | '.join(options)}")
    if random.random() < 0.1:
        lines.append(f"%atomic {random.choice(names)}")
    return "\n".join(lines)


def with_more_forms(random, grammar):
    """The grammar with some of what the reference does not read: Pyramid forms, precedence,
    patterns that are not regular, and terminals that are parsed."""
    rate, words = random.choice([0, 0.05, 0.15]), set()

    def change(part):
        if isinstance(part, form.Literal):
            words.add(part)
        if random.random() >= rate or isinstance(part, form.Alternative | form.Labelled):
            return part
        if isinstance(part, form.Repeat):
            return replace(part, greedy=True)
        if isinstance(part, form.Choice):
            named = any(isinstance(item, form.Alternative) for item in part.items)
            return part if named else form.Ordered(part.items)
        looking = form.Lookahead(form.Literal(random.choice("ab")), random.random() < 0.8)
        return random.choice([form.Isolated(part), form.Sequence((looking, part))])

    def body(definition):
        if isinstance(definition, Rule):
            return form.rewrite(definition.body, change)
        if definition.name.startswith("I") or random.random() < 0.7:
            return definition.body
        again = form.Sequence((form.Literal("b"), form.Ref(definition.name), form.Literal("c")))
        return random.choice(
            [form.Pattern(random.choice(IRREGULAR)), form.Choice((definition.body, again))]
        )

    definitions = tuple(replace(each, body=body(each)) for each in grammar.definitions)
    operators = random.sample(sorted(words, key=repr), min(len(words), random.choice([0, 0, 3])))
    levels = [
        Precedence(random.choice(["left", "right", "nonassoc"]), (each,)) for each in operators
    ]
    return replace(grammar, definitions=definitions, precedence=tuple(levels))


def height(part, known):
    """How deep the shallowest derivation of an expression is."""
    match part:
        case form.Ref(name=name):
            return known.get(name, 0)
        case form.Repeat(least=0):
            return 0
    inner = [height(each, known) for each in form.parts(part)]
    return min(inner) if isinstance(part, form.Choice) else max(inner, default=0)


def heights(grammar):
    known = dict.fromkeys(grammar.rules, math.inf)
    for _ in grammar.rules:
        known = {name: 1 + height(rule.body, known) for name, rule in grammar.rules.items()}
    return known


DEEPEST = 120  # nested parts of a sentence, to stay within Python's recursion limit


@cache
def examples(pattern):
    words = (
        "".join(each) for size in range(4) for each in itertools.product("abc- #", repeat=size)
    )
    return [word for word in words if re.fullmatch(pattern, word)]


def draw_text(random, grammar, scale=1):
    """A sentence of the grammar, as far as its rules go; sometimes with a slip in it."""
    known, steps = heights(grammar), scale * random.choice([4, 10, 20, 40])
    depth = 0

    def derive(part):
        nonlocal steps
        match part:
            case form.Literal(text=text):
                return text
            case form.Pattern(source=source):
                return random.choice(examples(source))
            case form.Ref(name=name) if name in grammar.terminals:
                return derive(grammar.terminals[name].body)
            case form.Ref(name=name):
                return derive(grammar.rules[name].body)
            case form.Choice(items=items):
                steps -= 1
                shallowest = min(items, key=lambda item: height(item, known))
                return derive(random.choice(items) if steps > 0 else shallowest)
            case form.Repeat(item=item, least=least, most=most):
                steps -= 1
                return join([item] * (random.randint(least, most or 3) if steps > 0 else least))
        return join(form.parts(part))

    def join(parts):
        nonlocal steps, depth
        depth += 1
        if depth > DEEPEST:
            steps = 0
        text = "".join(derive(part) + gap() for part in parts)
        depth -= 1
        return text

    def gap():
        spaced = grammar.ignore and random.random() < spacing
        return derive(random.choice(grammar.ignore)) if spaced else ""

    spacing = random.choice([0, 0.1, 0.4])
    text = gap() + derive(form.Ref(next(iter(grammar.rules))))
    if random.random() < 0.3:
        at = random.randint(0, len(text))
        slip = random.choice(["", random.choice(text + "ab ")])
        text = text[:at] + slip + text[at + random.choice([0, 1, 1, len(text)]) :]
    return text[: 80 * scale]


def simpler_expressions(part):
    inner = form.parts(part)
    yield from inner
    for index, item in enumerate(inner):
        if isinstance(part, form.Wrapper):
            yield from (replace(part, item=each) for each in simpler_expressions(item))
            continue
        if len(inner) > 1:
            yield replace(part, items=inner[:index] + inner[index + 1 :])
        for each in simpler_expressions(item):
            yield replace(part, items=(*inner[:index], each, *inner[index + 1 :]))


def simpler_grammars(grammar):
    """Grammars with one thing less. Some of them are not valid."""
    for field in ("definitions", "ignore", "tight", "priorities", "reserved"):
        items = getattr(grammar, field)
        for index in range(len(items)):
            yield replace(grammar, **{field: items[:index] + items[index + 1 :]})
    if grammar.lexing != "each":
        yield replace(grammar, lexing="each")
    for index, rule in enumerate(definitions := grammar.definitions):
        if isinstance(rule, Rule):
            rules = [replace(rule, body=body) for body in simpler_expressions(rule.body)]
            for each in [*rules, *[replace(rule, collapses=False)] * rule.collapses]:
                changed = (*definitions[:index], each, *definitions[index + 1 :])
                yield replace(grammar, definitions=changed)


def shorter_texts(text):
    for size in range(len(text), 0, -1):
        yield from (text[:at] + text[at + size :] for at in range(len(text) - size + 1))
