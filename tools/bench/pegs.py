"""PEGs as the users of other tools write them: against pe, in memory, and on growing inputs."""

from __future__ import annotations

import sys
from functools import partial
from importlib import import_module
from pathlib import Path

import trail
from tools.bench.row import Figure, Row, Settings, Unavailable, in_turns, memory, race, seconds
from trail import grammar as form
from trail.grammar.litsets import complement, ranges_of
from trail.grammar.patterns import translate
from trail.support import ints

GRAMMARS = Path(__file__).parent / "grammars"

SAMPLES = {
    "lox_peg": """// a comment about the class
class Shape < Base {
  init(width, height) {
    this.width = width;
    this.height = height * 2 + 1;
  }
  area() { return this.width * this.height / (1 + scale(3, "abc")); }
}
fun fib(n) {
  if (n <= 1 and !done) return n; else print "small";
  for (var i = 0; i < 10; i = i + 1) { total = total + fib(n - 2) + fib(n - 1); }
  while (x != nil or y == true) { x = x.next.value(1.5); }
}
""",
    "config_pest": """[server.main] // the first
port = 8080; ratio = 1.5e3; since = 2020-01-02;
/* a /* nested */ note */ names = ["a\\"b", truest, f(1, true), {k = -1},];
""",
    "query_parsimonious": """select a + 1 as b, max(price * 2) from orders
where (a + b) * 2 >= 10 and not (name = 'x y' or c < 3);
""",
    "script_pegjs": """let total = price * (1 + rate) - 2.5; // a note
if (total === limit) { log.write("a \\" b", total); } else if (x) y.z = f(g(1));
""",
    "blocks_pegen": """def area(w, h):  # of a box
    if w < 1 or h == 2:
        return -w ** 2 // 3
    total.sum[0] += f(w,
        k=h << 1) * (1, 2)
    x = y = "s" if a else b

""",
}

LADDER = """
    compare: shift '<' compare || shift
    shift: sum '<<' shift || sum
    sum: N '+' sum || N
    N: /[0-9]+/
"""


def sample(name: str, size: int) -> tuple[trail.Parser, str]:
    return trail.load(GRAMMARS / f"{name}.g"), SAMPLES[name] * max(1, size // len(SAMPLES[name]))


def for_pe(expression: form.Expression) -> str:
    """In pe's notation. Its repeats are all greedy, which is the same for the patterns here."""
    match expression:
        case form.Literal(text):
            return "'" + "".join(f"\\U{ord(each):08x}" for each in text) + "'"
        case form.Chars():
            ranges = ranges_of(expression) or ()
            if ranges[-1][1] == sys.maxunicode:
                return f"(!{for_pe(form.Chars(complement(ranges)))} .)"
            return "[" + "".join(f"\\U{low:08x}-\\U{high:08x}" for low, high in ranges) + "]"
        case form.Pattern():
            return for_pe(translate(expression))
        case form.Ref(name):
            return "." if name == "ANY" else name
        case form.Sequence(items) | form.Ordered(items):
            between = " " if isinstance(expression, form.Sequence) else " / "
            return f"({between.join(map(for_pe, items))})"
        case form.Repeat(item, least, most):
            return f"({for_pe(item)}{'?' if most else '+' if least else '*'})"
        case form.Lookahead(item, negated):
            return f"({'!' if negated else '&'}{for_pe(item)})"
    raise ValueError(f"pe has no form for {expression}")


def lox_against_pe(settings: Settings) -> Figure:
    """pe's compiled machine. It only recognises the text, while Trail builds a tree."""
    try:
        pe = import_module("pe")
    except ImportError:
        raise Unavailable("pe is not installed") from None
    parser, text = sample("lox_peg", settings.size(500_000))
    rules = (f"{name} <- {for_pe(rule.body)}" for name, rule in parser.grammar.rules.items())
    source = "\n".join(rules)
    # Its inlining does not finish on this grammar. Of the other settings, take the fastest.
    settings_of_pe = (pe.NONE, pe.COMMON, pe.COMMON | pe.REGEX)
    peers = [pe.compile(source, parser="machine", flags=f, ignore=None) for f in settings_of_pe]
    assert all(peer.match(text).end() == len(text) for peer in peers)
    theirs = min((partial(peer.match, text) for peer in peers), key=seconds)
    return race(settings, [text], partial(parser.parse, text), theirs)


def lox_memory(settings: Settings) -> Figure:
    parser, text = sample("lox_peg", settings.size(500_000))
    parser.parse(text)
    ints.MAPPED_FROM = sys.maxsize  # tracemalloc would not see mapped memory
    held, peak = memory(partial(parser.parse, text))
    return Figure(peak / len(text), f"the tree holds {held / len(text):.3g}")


def against_lox(name: str, settings: Settings) -> Figure:
    (parser, text), (lox, program) = (sample(n, settings.size(500_000)) for n in (name, "lox_peg"))
    times = in_turns(settings.runs, partial(parser.parse, text), partial(lox.parse, program))
    own, other = min(times[0]) / len(text), min(times[1]) / len(program)
    return Figure(own / other, f"{1e-6 / own:.3g} MB/s, Lox {1e-6 / other:.3g}")


def ladder_growth(settings: Settings) -> Figure:
    parser, terms = trail.compile(LADDER), settings.size(50_000)
    works = (partial(parser.parse, "1" + "+2" * count) for count in (terms, 8 * terms))
    short, long = map(min, in_turns(settings.runs, *works))
    return Figure(long / short / 8, f"{short * 1e3:.3g} ms, then {long * 1e3:.3g} ms")


ROWS = (
    Row("peg-lox", "Lox as a scannerless PEG, times pe's machine", lox_against_pe, 3, 10),
    Row("peg-memory", "Lox as a PEG: peak bytes a byte", lox_memory, 100, lower_is_better=True),
    Row(
        "peg-growth",
        "A right-recursive PEG: time a byte on 8 times the input, over that on the input",
        ladder_growth,
        2,
        lower_is_better=True,
    ),
    *(
        Row(
            f"peg-{habit}",
            f"A PEG in the habits of {habit}: time a byte, over Lox's",
            partial(against_lox, name),
            3,
            lower_is_better=True,
        )
        for name, habit in ((name, name.partition("_")[2]) for name in SAMPLES if name != "lox_peg")
    ),
)
