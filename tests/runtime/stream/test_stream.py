"""A stream gives the records of a whole parse, wherever its reads happen to end."""

import codecs
import io
import pickle

import pytest

import trail
from trail.runtime.stream import records

CSV = r"""
file: row*
row: fields=FIELD (',' fields=FIELD)* NL
FIELD: /[^,"\r\n]+/ | /"([^"]|"")*"/
NL: /\r\n?|\n/
"""
GRAMMARS = {
    "csv": (CSV, "row", 'a,b\r\n"x\ny",é\r"q""",z\nlast\n'),
    "quotes": (CSV.replace('[^,"', "[^,"), "row", 'a\n"b\nc\nd\ne",f\ng\n'),
    "comments": (
        "s: r*\nr: (A_CHAR | '/' | '*')+ ';'\n%ignore /\\/\\*.*?\\*\\//s | ' '",
        "r",
        "a; /* b; c; d; */ e; f/g; h;",
    ),
    "lookahead": ("s: r*\nr: 'a' | 'a' 'a' 'a' 'a' 'b' | 'c'", "r", "aaaabaaacaaaab"),
    "fallback": ("s: r*\nr: 'a' | n 'b' | 'c'\nn: 'a' [n]", "r", "aaaaaabaaacaab"),
    "peg": ("s: r*\nr: 'a'++ 'b' || 'a' || 'c'", "r", "aaaaaabaaacaab"),
    "regex": (
        "s: r*\nr: (HERE | '<' | W) ';'?\nHERE: /<(\\w).*?\\1/s\nW: /\\w/",
        "r",
        "a;<x;b;c;x;<y;d;y;e",
    ),
    "recursive regex": ("s: r*\nr: P | /[(a]/\nP: /\\((?:a|(?R))*\\)/", "r", "a(a(aa)aa)a(aa"),
    "scannerless": (
        "s: ws r*+ !ANY\nr: 'if' ws r ('else' ws r)?+ || /[a-z]+/ ws ';' ws\n"
        "ws: (/\\s+/ || /#.*/)*+\n%keyword_guard off",
        "r",
        "# a;\n if b; # c\nelse d;iffy;\ne;",
    ),
    "blank start": ("s: '\\n'* r*\nr: A_CHAR '\\n'+", "r", "\n\na\n\nb\n"),
    "separated": ("s: r (';' r)* [';']\nr: A_DIGIT+ ['!']", "r", "12;3!;456;7"),
    "blank lines": ("s: (r | '\\n')*\nr: '<' A_CHAR* '>'", "r", "\n<a>\n\n<b><>\n"),
    "collapsing": ("s: r*\n?r: N _NL | N N _NL\nN: /[0-9]/\n_NL: /\\n+/", "r", "1\n\n23\n4\n"),
    "json": ('s: value*\n%import "json" (value)\n%ignore A_WHITE', "value", '12 3{"a":\n[1]}"s"'),
    "python": (
        '%extend "python"',
        "statement",
        "x = 1\nif a:\n  b\n# c\nelse:\n  '''\nd\n'''\n\n@e\ndef f(\n): pass\ny",
    ),
    "antlr": (
        "grammar G; s: r* EOF; r: (W | '/' | '*')+ ';'; W: [a-z]+; C: '/*' .*? '*/' -> skip;",
        "r",
        "ab;/*c;d;e;*/fg;h/i;",
    ),
}


class Pipe:
    """Gives these pieces, one at each read."""

    def __init__(self, pieces):
        self.pieces = list(pieces)

    def read(self, _):
        return self.pieces.pop(0) if self.pieces else b""


def in_pieces(data, size):
    return Pipe(data[at : at + size] for at in range(0, len(data), size))


def facts(node):
    return node.to_list(), [(n.start, n.end, n.line, n.column, n.end_line) for n in node.walk()]


@pytest.fixture(scope="module")
def csv():
    return trail.compile(CSV)


@pytest.mark.parametrize("name", GRAMMARS)
def test_the_records_are_those_of_a_whole_parse(name):
    grammar, rule, text = GRAMMARS[name]
    parser = trail.compile(grammar, notation="antlr" if name == "antlr" else "trail")
    separators = ("';'", "'\\n'", "ENDMARKER", "EOF", "ws")
    wanted = [facts(node) for node in parser.parse(text) if node.kind not in separators]
    data = text.encode()
    pipes = [in_pieces(data, size) for size in (1, 2, 3, 7, 100)]
    for pipe in pipes + [Pipe([data[:cut], data[cut:]]) for cut in range(1, len(data))]:
        pieces = list(pipe.pieces)
        assert [facts(node) for node in parser.stream(pipe, rule)] == wanted, pieces


def test_a_long_input_is_held_a_block_at_a_time(csv, tmp_path, monkeypatch):
    monkeypatch.setattr(records, "BLOCK", 256)
    text = "".join(f'{number},"a\n{"b" * (number % 300)}"\n' for number in range(400))
    (path := tmp_path / "long.csv").write_text(text)
    rows = list(csv.stream(path, "row"))
    assert list(map(facts, rows)) == list(map(facts, csv.parse(text)))
    assert max(len(row.store.source) for row in rows) < 1500
    assert rows[-1].filename == str(path)


@pytest.mark.parametrize(
    ("name", "pieces"),
    [
        ("csv", ["a,b\n", "c\nd,", "e\n"]),
        ("json", ['{"a": 1}\n', "[]", "12 "]),
        ("separated", ["1;", "2;3", ";"]),
        ("python", ["x = 1\n", "if a:\n  b\nc = ", "1\n"]),
        ("antlr", ["a;", "b;c", ";"]),
    ],
)
def test_a_record_comes_as_soon_as_it_is_whole(name, pieces):
    grammar, rule, _ = GRAMMARS[name]
    parser = trail.compile(grammar, notation="antlr" if name == "antlr" else "trail")
    pipe = Pipe([*pieces, ""])
    assert [len(pipe.pieces) for _ in parser.stream(pipe, rule)] == [3, 2, 1]


def test_a_record_is_a_tree_of_its_own():
    parser = trail.compile("s: r*\nr: key=A_CHAR '=' A_DIGIT\n%ignore /#.*|\\s/")
    _, record, _ = parser.stream(io.StringIO("a=1\n# two\n b=2 c=3"), "r")
    assert (record.parent, record["key"].parent, record.source) == (None, record, "\n# two\n b=2")
    assert [(comment.line, comment.start) for comment in record.comments_before()] == [(2, 4)]
    assert parser.pattern("$k=2").replace(record, "$k=0") == "\n# two\n b=0"
    assert record.rewrite([(record["key"], "z")]) == "\n# two\n z=2"
    for copy in pickle.loads(pickle.dumps(record)), trail.Node.from_json(record.to_json()):
        assert (facts(copy), copy.source) == (facts(record), record.source)


@pytest.mark.parametrize("size", [1, 5, 100])
def test_an_error_comes_after_the_records_before_it(csv, size):
    for data, message in (
        (b"a\nb\nc,,\nd\n", "3:3: unexpected"),
        (b"a\nb\nc,\xff\n", "3:3: byte 0xFF"),
    ):
        stream = csv.stream(in_pieces(data, size), "row")
        assert [next(stream).text, next(stream).text] == ["a\n", "b\n"]
        with pytest.raises(trail.ParseError, match=message) as error:
            next(stream)
        assert error.value.position == 6


@pytest.mark.parametrize("size", [1, 7, 1000])
@pytest.mark.parametrize(
    ("name", "good", "bad"),
    [
        ("csv", b"a,b\n", b",,,\n"),
        ("csv", b"a,b\n", b'x,"open\n'),
        ("csv", b'a,"b"\n', b'x,"open\n'),
        ("csv", b"a,b\n", b"x,\xff\xfe\n"),
        ("json", b'{"a": [1]}\n', b'{"a": [1,\n'),
        ("json", b'{"a": [1]}\n', b"<html>\n"),
        ("python", b"def f():\n  pass\n", b"def g(:\n  pass\n"),
    ],
)
def test_a_bad_record_costs_only_itself(name, good, bad, size):
    grammar, rule, _ = GRAMMARS[name]
    parser, lines = trail.compile(grammar), good.count(b"\n")
    found = list(parser.stream(in_pieces(good * 2 + bad + good * 3, size), rule, recover=True))
    sound = parser.parse(good)[0]
    assert found[:2] + found[-3:] == [sound] * 5
    assert [record.line for record in found[-3:]] == [1 + lines * each for each in (3, 4, 5)]
    assert not any(record.errors for record in found[:2] + found[-3:])
    errors = [error for record in found[2:-3] for error in record.errors]
    assert errors
    assert all(2 * lines < error.lineno <= 3 * lines + 1 for error in errors)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-32-be"])
def test_a_byte_order_mark_is_read_a_byte_at_a_time(csv, encoding):
    data = codecs.encode("\ufeffé,€\n", encoding)
    assert [row.text for row in csv.stream(in_pieces(data, 1), "row")] == ["é,€\n"]


def test_a_record_over_the_limit_is_refused():
    class Endless:
        def read(self, size):
            return "x" * size

    parser = trail.compile(CSV, limits=trail.Limits(record_size=10))
    for file in Endless(), io.StringIO("a\n" + "x" * 10 + "\nb\n"):
        with pytest.raises(trail.LimitError, match="record_size") as refusal:
            list(parser.stream(file, "row"))
        assert refusal.value.limit == "record_size"
    assert len(list(parser.stream(io.StringIO("123456789\n" * 50), "row"))) == 50


def test_messages_count_lines_from_the_start_of_the_input():
    parser, text = trail.compile(GRAMMARS["json"][0]), "[1]\n[2]\n[3]\n[4,\n 5 6]\n[7]\n"
    [wanted] = parser.parse(text, recover=True).errors
    assert "'[' on line 4" in wanted.message
    found = parser.stream(Pipe(text.splitlines(True)), "value", recover=True)
    assert [error.message for record in found for error in record.errors] == [wanted.message]
    with pytest.raises(trail.ParseError) as caught:
        list(parser.stream(Pipe(text.splitlines(True)), "value"))
    assert str(caught.value) == str(wanted)


def test_leading_space_is_only_for_the_start_and_is_no_header():
    parser = trail.compile("s: '\\n'* r*\nr: A_CHAR '\\n'")
    with pytest.raises(trail.ParseError, match="3:1"):
        list(parser.stream(Pipe(["\na\n", "\nb\n"]), "r"))
    parser = trail.compile("s: head? r*\nhead: A_CHAR ';'\nr: A_CHAR ';'")
    assert len(list(parser.stream(io.StringIO("a;b;"), "r"))) == 2


def test_a_function_sees_all_of_the_input_or_is_refused():
    def quoted(text, position):
        return (text.find(">", position) + 1 or None) if text.startswith("<", position) else None

    grammar, limits = "s: r*\nr: Q | /[<a]/\n%declare Q", trail.Limits(record_size=10)
    parser = trail.compile(grammar, terminals={"Q": quoted}, limits=limits)
    assert [r.text for r in parser.stream(in_pieces(b"a<aaa>a", 1), "r")] == ["a", "<aaa>", "a"]
    with pytest.raises(trail.LimitError, match="function for Q"):
        next(parser.stream(in_pieces(b"a" * 11, 1), "r"))


@pytest.mark.parametrize("size", [1, 100])
@pytest.mark.parametrize(
    ("grammar", "rule", "data", "counts"),
    [
        ("s: r*\nr: A_CHAR _NL\n_NL: '\\n'", "r", b"a\nb", [0, 1]),
        ("s: (r ';')*\nr: A_CHAR\n%ignore /\\s/", "r", b"a;\nb\nc;\n", [0, 1, 0]),
        ('%extend "python"', "statement", b"if a:\n b\n  c\nd\n", [0, 1, 0]),
        ("s: r*\nr: A_CHAR\n%ignore /#.*|\\s/", "r", b"#\xff\na\nb\n", [1, 0]),
        ("s: r*\nr: /'[^']*'/ ';'\n%ignore /#.*|\\s/", "r", b"'a'; # c\n'b;\n", [0, 1]),
    ],
)
def test_no_error_is_lost_between_records(grammar, rule, data, counts, size):
    found = trail.compile(grammar).stream(in_pieces(data, size), rule, recover=True)
    copies = [(record, pickle.loads(pickle.dumps(record))) for record in found]
    assert [len(record.errors) for record, _ in copies] == counts
    assert [len(copy.errors) for _, copy in copies] == counts
    with pytest.raises(trail.ParseError):
        list(trail.compile(grammar).stream(in_pieces(data, size), rule))


def test_comments_end_with_the_records_that_a_window_gave():
    parser = trail.compile("s: r*\nr: A_CHAR+ ';'\n%ignore /#.*|\\s/")
    found = parser.stream(Pipe(["a # one\n; b # two\n c d", " e;"]), "r")
    assert [[each.text for each in record.comments()] for record in found] == [["# one"], ["# two"]]


def test_bad_arguments_are_refused_at_once(csv):
    with pytest.raises(trail.GrammarError, match="did you mean 'row'"):
        csv.stream(io.StringIO(), "rows")
    with pytest.raises(TypeError, match="bytes"):
        csv.stream(b"a,b\n", "row")
    assert list(csv.stream(io.BytesIO(), "row")) == []
