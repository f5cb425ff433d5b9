"""Mistakes in a grammar's text. In each, the sign below stands where the caret belongs."""

import pytest

import trail

CARET = "§"
MISTAKES = {
    "# note\n?§0s: a": "unexpected",
    "s: a\n?§0a: b": "unexpected",
    "s: §\u2018a\u2019": "curly quote",
    "s: a§\u201d": "curly quote",
    "s: §'a\u2019": "curly quote",
    "s:§\u00a0'a'": "no-break space",
    "s: 'a'\n§\u00a0 | 'b'": "no-break space",
    "s: a§\u200bb": "invisible",
    "s: 'a' §\u2013> x": "dash",
    "s: a§\u00d7b": "cannot stand in a name",
    "s: §'a\nt: 'b'": "unterminated literal",
    "s: §/a\nt: /b/": "unterminated pattern",
    "s: §/[a/": "[ that is never closed",
    "s: §`a": "unterminated name",
    "s: 'a' §// note": "comment starts with #",
    "s: 'a§\\d'": "the escape \\d",
    "s: '§\\x4'": "2 hexadecimal digits",
    "s: '§\\U00110000'": "past U+10FFFF",
    "s: '§\\N{NO SUCH}'": "Unicode character",
    "s: §'ab'..'z'": "single characters",
    "s: §'z'..'a'": "backwards",
    "s: 'a'§{3,2}": "backwards",
    "s: 'a'§{" + "9" * 5000 + "}": "digits",
    "s: 'a'\n§%ignroe ' '": "did you mean %ignore?",
    "s: 'a'\n§%ignored ' '": "did you mean %ignore?",
    "s: 'a'\n§%zzz": "the directives are",
    "s: 'a'\n§%prec A": "inside a definition",
    "s: 'a' §%hid('b')": "did you mean %hide?",
    "s: 'a' §%ignore ' '": "start a line",
    "s: 'a'\n  §%ignore ' '": "margin",
    "s: t\n  §t: 'a'": "margin",
    "s: 'a'\n§| 'b'": "indent this line",
    "s: §('a' | ['b']\nt: 'c'": "'(' is never closed",
    "s: ('a' §['b'\n\n": "'[' is never closed",
    "s: ('a'§]": "')'",
    "s: 'a' |§\n# note\n?t: 'b'": "write ()",
    "s:§\n%ignore ' '": "write ()",
    "s: §| 'a'": "write ()",
    "s: 'a' ->§": "a name",
    "s: 'a' -> x §-> y": "only one",
    "s: 'a'§;": "unexpected ';'",
    "s §'a'": "':'",
    "s §= 'a'": "':'",
    "s §-> 'a'": "':'",
    "s :§:= 'a'": "is written name: ...",
    "s §<- 'a'": "is written name: ...",
    "§<s> ::= 'a'": "no < >",
    "s: [a§-z]+": "/[pattern]/",
    "s: [§0-9]+": "/[pattern]/",
    "s: [§^a]+": "/[pattern]/",
    "s: 'a'§-'z'": "'a'..'z'",
    "s: if§-statement": "backquotes",
    "s: 'a' §; # note": "ends with its line",
    "s: 'a'§, 'b'": "separated by spaces",
    "s: 'a' §{ 'b' }": "(a)*",
    "s: 'a' §.*": "ANY",
    "s: 'a' §$": "end of the input",
    "s: §~'a'": "/[^abc]/",
    "s: x§:'a'": "label=a",
    "s: 'a' §/ 'b'": "||",
    "s: 'a' §EOF": "end of the input",
    "s: §INDENT": "%layout",
    "s: §NEWLINE": "%layout",
    "s: 'a'\n%import §common.WS": 'notation="lark"',
    "s: 'a'\n%import 'json'§": "list the names",
    "calc§.g": "trail.load",
    "s: T\n?§T: 'a'": "only a rule",
    "s: 'a'\n§s: 'b'": "twice",
    "s: §valeu\nvalue: 'a'": "value",
    "s: 'a'\n%start §ss": "did you mean",
    "s: 'a'\n§%start": "one name",
    "s: 'a'\n§%declare": "one or more names",
    "s: 'a'\n%atomic §t": "'t'",
    "s: 'a'\n%lexing §longes": "longest",
    "s: 'a'\n%lexing all\n§%lexing each": "contradicts",
    "s: 'a'\n%encoding §utf8": "cookie",
    "s: 'a'\n%tight §/a/": "define a terminal",
    "s: 'a'\n%left §'a'..'z'": "define a terminal",
    "s: 'a'\n%layout §tab_sise=4": "did you mean",
    "s: 'a'\n%layout §tab_size=0": "above 0",
    "s: 'a'\n%layout §indent='x'": "name of a terminal",
    "s: 'a'\n%extend §json": "quoted",
}


@pytest.mark.parametrize("margin", ["", "    "])
@pytest.mark.parametrize("marked", MISTAKES, ids=lambda text: ascii(text[:40]))
def test_mistake(marked, margin):
    indented = "\n" + margin + marked.replace("\n", "\n" + margin)
    before = indented.partition(CARET)[0]
    with pytest.raises(trail.GrammarError) as caught:
        trail.compile(indented.replace(CARET, ""))
    error = caught.value
    assert MISTAKES[marked] in error.message
    assert error.place[1:3] == (before.count("\n") + 1, len(before.rpartition("\n")[2]))
    assert not hasattr(error, "__notes__")


def test_curly_quotes_are_text_in_literals_and_comments():
    assert trail.compile("s: '\u201c\u00a0'  # it\u2019s fine").parse("\u201c\u00a0").kind == "s"
