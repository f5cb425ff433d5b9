"""One small language, written in habits that could each make it slow, against its plain form."""

from __future__ import annotations

from functools import partial

import trail
from tools.bench.row import Figure, Row, Settings, in_turns

PLAIN = {
    "settings": "setting*",
    "setting": "NAME '=' value ';'",
    "?value": "NAME | NUMBER | STRING | '[' [value (',' value)*] ']'",
    "NAME": r"/[a-z]\w*/",
    "NUMBER": r"/\d+/",
    "STRING": '/"[^"]*"/',
    "SPACE": r"/\s+/",
    "COMMENT": r"/\/\*.*?\*\//",
}
DIRECTIVES = "%ignore SPACE\n%ignore COMMENT"
LINE = 'alpha = [12, "some text", beta]; /* a note */ gamma = 3;\n'
NESTED = "'/*' (COMMENT || !'*/' ANY)*+ '*/'"

# What each habit is, the most that it should cost, and the definitions and directives that differ.
HABITS: dict[str, tuple[str, float | None, dict[str, str], str]] = {
    "anchor": ("an anchor beside white space", 2, {"SPACE": r"/\s+/ | /\A#!.*/"}, DIRECTIVES),
    "boundary": ("names between word boundaries", 2, {"NAME": r"/\b[a-z]\w*\b/"}, DIRECTIVES),
    "possessive": ("possessive repeats in patterns", 2, {"NAME": r"/[a-z]\w*+/"}, DIRECTIVES),
    "reserved": (
        "reserved words of a pattern with lookahead",
        2,
        {"NAME": r"/[a-z]\w*\b/"},
        f"{DIRECTIVES}\n%reserved NAME: 'if' 'else'",
    ),
    "not-keyword": (
        "!keyword NAME in a context-free grammar",
        2,
        {
            "?value": "value '+' value | !keyword NAME | NUMBER | STRING | '[' items ']'",
            "?items": "value | value ',' items",
            "keyword": "'if' | 'else'",
        },
        f"{DIRECTIVES}\n%left '+'",
    ),
    "lookahead-in-terminal": (
        "a lookahead at a pattern inside a terminal",
        2,
        {"NAME": r"!KEYWORD /[a-z]\w*/", "KEYWORD": r"/(if|else)\b/"},
        DIRECTIVES,
    ),
    "lookahead-after": ("a lookahead after a pattern", 2, {"NUMBER": r"/\d+/ !/\w/"}, DIRECTIVES),
    "ordered-ignore": (
        "an ordered choice of white space and a lazy pattern",
        2,
        {},
        "%ignore SPACE || COMMENT",
    ),
    "back-reference": (
        "a back-reference in strings",
        None,
        {"STRING": r"/(['\"]).*?\1/"},
        DIRECTIVES,
    ),
    "nested-terminal": (
        "numbers that keep their digits as children",
        None,
        {"NUMBER": "DIGIT+", "DIGIT": r"/\d/"},
        f"{DIRECTIVES}\n%nested NUMBER",
    ),
    "white-rule": (
        "white space as a terminal that may be empty, on both sides of things",
        None,
        {
            "settings": "SPACE (setting SPACE)*",
            "setting": "NAME SPACE '=' SPACE value SPACE ';'",
            "?value": "NAME | NUMBER | STRING | '[' SPACE [_items] SPACE ']'",
            "_items": "value (SPACE ',' SPACE value)*",
            "SPACE": r"/(\s|\/\*[^*]*\*\/)*/",
        },
        "",
    ),
    "nested-comment": (
        "a nested comment on each line, ignored together with white space",
        None,
        {"COMMENT": NESTED},
        "%ignore SPACE | COMMENT",
    ),
}


def written(definitions: dict[str, str], directives: str) -> trail.Parser:
    lines = (f"{name}: {body}\n" for name, body in (PLAIN | definitions).items())
    return trail.compile("".join(lines) + directives)


def over_plain(definitions: dict[str, str], directives: str, settings: Settings) -> Figure:
    text = LINE * settings.size(2_000)
    parsers = written(definitions, directives), written({}, DIRECTIVES)
    own, plain = map(min, in_turns(settings.runs, *(partial(p.parse, text) for p in parsers)))
    return Figure(
        own / plain, f"{len(text) / own / 1e6:.3g} MB/s, plain {len(text) / plain / 1e6:.3g}"
    )


def beyond_ascii(settings: Settings) -> Figure:
    parser = written({"NAME": r"/\p{L}\w*/"}, DIRECTIVES)
    lines = LINE.replace("alpha", "πρώτο").replace("gamma", "τρίτο"), LINE
    works = (partial(parser.parse, line * settings.size(2_000)) for line in lines)
    own, plain = map(min, in_turns(settings.runs, *works))
    return Figure(own / plain, f"{own * 1e3:.3g} ms, in ASCII {plain * 1e3:.3g} ms")


ROWS = (
    Row("cliff-greek", "With Greek names: time, over that with Latin ones", beyond_ascii, None),
    *(
        Row(
            f"cliff-{name}",
            f"With {habit}: time, over the plain grammar's",
            partial(over_plain, definitions, directives),
            target,
            lower_is_better=True,
        )
        for name, (habit, target, definitions, directives) in HABITS.items()
    ),
)
