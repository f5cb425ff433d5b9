"""Tracebacks, errors, warnings and tracing all point into the user's own text."""

import sys
import traceback

import pytest

from langlets import gallery, pipe, zero
from trail import Langlet

both = gallery + pipe


def failing_text(source):
    """The line and the text that the innermost frame's carets are under."""
    with pytest.raises(ArithmeticError) as caught:
        exec(both.compile(source, "user.gallery"), {})
    frames = traceback.extract_tb(caught.tb)
    frame = [each for each in frames if each.filename == "user.gallery"][-1]
    line = source.split("\n")[frame.lineno - 1].encode()
    return frame.lineno, line[frame.colno : frame.end_colno].decode()


@pytest.mark.parametrize(
    ("source", "place"),
    [
        ("repeat:\n  x = 1\n  y = x + x / 0\nuntil y", (3, "x / 0")),
        ("repeat:\n  x = 1\nuntil x and x // 0", (3, "x // 0")),
        ("repeat: pass\nuntil 1.2.3.4\n\nx = 'é' |> len, 'é', 1 % 0", (4, "1 % 0")),
        ("x = 1 / 0 |> str", (1, "1 / 0")),
        ("x = ('inf'\n  |> float\n  |> round\n  |> str)", (3, "round")),
    ],
)
def test_carets(source, place):
    assert failing_text(source) == place


def test_lines_are_traced_in_the_order_written():
    code = gallery.compile("x = 0\nrepeat:\n    x += 1\n\nuntil x == 2\ny = x", "traced")
    lines = []

    def trace(frame, event, argument):
        if event == "line" and frame.f_code is code:
            lines.append(frame.f_lineno)
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        exec(code, {})
    finally:
        sys.settrace(previous)
    assert [line for line in lines if line != 2] == [1, 3, 5, 3, 5, 6]


@pytest.mark.parametrize(
    ("langlet", "source", "line", "offset", "message"),
    [
        (both, "repeat: pass\nuntil 1\nx = = 1", 3, 5, "'='"),
        (both, "repeat:\n  é = 1; return\nuntil 1", 2, 10, "outside function"),
        (both, "repeat: pass\nuntil 1\nf(a=1.2.3.4, a=2)", 3, 14, "repeated"),
        (both, "repeat: pass\nuntil 1\nx = b'é'", 3, 5, "ASCII"),
        (both, "x = 1\ny = 1.2.3.400", 2, 5, "not an IPv4 address"),
        (zero, "x = 1\ncontinue", 2, 1, "not properly in loop"),
    ],
)
def test_syntax_errors(langlet, source, line, offset, message):
    with pytest.raises(SyntaxError, match=message) as caught:
        langlet.compile(source, "user.gallery")
    error = caught.value
    assert (error.filename, error.lineno, error.offset) == ("user.gallery", line, offset)
    assert error.text == source.split("\n")[line - 1]


def test_a_plain_syntax_error_from_a_transform_is_placed_at_its_node():
    strict = Langlet("strict")

    @strict.transform
    def global_stmt(node):
        raise SyntaxError("no globals")

    with pytest.raises(SyntaxError, match="no globals") as caught:
        strict.compile("def f():\n    global x")
    assert (caught.value.lineno, caught.value.offset, caught.value.end_offset) == (2, 5, 13)


def test_warnings():
    with pytest.warns(Warning, match="invalid escape") as caught:
        gallery.compile("repeat: pass\nuntil 1\nx = '\\d'", "user.gallery")
    assert [(each.filename, each.lineno) for each in caught] == [("user.gallery", 3)]


def test_trails_own_future_imports_do_not_leak():
    for langlet in (zero, gallery):
        namespace = {}
        exec(langlet.compile("def f(x: int): pass"), namespace)
        assert namespace["f"].__annotations__ == {"x": int}


def test_the_quick_way_gives_the_positions_that_the_tree_does():
    def positions(code):
        inner = [each for each in code.co_consts if isinstance(each, type(code))]
        return code.co_firstlineno, [*code.co_positions()], [*map(positions, inner)]

    source = f"""\
repeat:
    é = 'é' |> len, 1.2.3.4, {"x, " * 50}y |> f
until é
@decorated
class A:
    async def f(self, x=1 |> g):
        with x as y:
            return [lambda: z |> h for z in await y]
"""
    translation = both.translation(source, "user.gallery")
    by_tree = translation.compiled(translation.syntax_tree())
    assert positions(translation.code()) == positions(by_tree)
