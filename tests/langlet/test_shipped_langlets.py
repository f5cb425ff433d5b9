"""What gallery, pipe and markup mean."""

from ipaddress import IPv4Address

import pytest

import trail
from langlets import gallery, markup, pipe


def result(langlet, source, **names):
    exec(langlet.compile(source), names)
    return names["result"]


def test_addresses_stand_beside_floats():
    values = result(gallery, "result = [1.5, 10.0.0.1, 1.5.real, 1.2.3.4.packed, 1e3]")
    assert values == [1.5, IPv4Address("10.0.0.1"), 1.5, b"\1\2\3\4", 1000]


def test_conditions_bind_names():
    source = """
stack, result = [0, 1, 2], []
while stack.pop() as top:
    if top - 1 as less:
        result.append(less)
    elif top * 5 as more:
        result.append(more)
"""
    assert result(gallery, source) == [1, 5]


def test_pipes_bind_between_arithmetic_and_comparison():
    assert result(pipe, "result = 1 - 4 |> abs |> (lambda n: n * 2) |> str == '6'") is True


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("<br/>", "<br/>"),
        ("<p> it's # if </p>", "<p> it's # if </p>"),
        ("<p>{evil} &amp; {1 < 2}</p>", "<p>&lt;&quot;&gt; &amp; True</p>"),
        ("<a href={evil} x='\"' on={1 > 2} y/>", '<a href="&lt;&quot;&gt;" x="&quot;" y/>'),
        ("<a t={<b c='d'/>}/>", '<a t="<b c=&quot;d&quot;/>"/>'),
        ("<ul>{[<li>{n}</li> for n in (1, 2)]}{None}</ul>", "<ul><li>1</li><li>2</li></ul>"),
        ("<p\n  class='a'>\n <b>{\n 1 # one\n}</b>\n</p>", '<p class="a">\n <b>1</b>\n</p>'),
        ("(  # comment\n  <p></p>\n)", "<p></p>"),
        ("<p>{ {1: f'{evil}'}[1] }</p>.upper()", "<P>&LT;&QUOT;&GT;</P>"),
    ],
)
def test_markup(source, text):
    assert result(markup, f"if 1:\n    result = {source}\n", evil='<">') == text


def test_markup_leaves_comparisons_alone():
    assert result(markup, "result = a <b> a, a <<b", a=1, b=2) == (True, 4)


def test_a_wrong_closing_tag_is_a_syntax_error():
    with pytest.raises(SyntaxError, match="2:3: </b> does not close the <a> of line 1"):
        markup.compile("x = <a>\n</b>")


def test_the_markup_grammar_stands_alone():
    tree = trail.load("markup").parse("<p id='x'> a <b/></p>\n")
    assert [each.text for each in tree["content"]] == [" a ", "<b/>"]


def test_markup_refuses_a_repeated_attribute():
    with pytest.raises(SyntaxError, match="1:10: <a> has the attribute x already"):
        markup.translate("<a x='1' x='2'/>")
