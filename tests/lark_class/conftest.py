import lark
import pytest

import trail.lark
from tools.compare_lark.comparison import answer, difference
from trail.lark.lalr import lalr_driver


@pytest.fixture(params=["re", "automaton"])
def either_lexer(request, monkeypatch):
    """LALR lexes with `re` at first, and with the automaton once it has seen enough text."""
    characters = 0 if request.param == "automaton" else 1 << 60
    monkeypatch.setattr(lalr_driver, "WORTH_AN_AUTOMATON", characters)


@pytest.fixture
def same():
    """Checks that both give the same tree or error for each text, and gives the answers."""

    def check(grammar, *texts, **options):
        theirs, ours = lark.Lark(grammar, **options), trail.lark.Lark(grammar, **options)
        answers = [answer(ours, text) for text in texts]
        for text, got in zip(texts, answers, strict=True):
            assert difference(answer(theirs, text), got) is None, text
        return answers

    return check
