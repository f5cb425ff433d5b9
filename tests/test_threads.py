"""Eight threads share one parser while its tables are still being built."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from random import Random

import pytest

import trail

THREADS = 8
SAMPLES = Path(__file__).resolve().parent.parent / "grammars" / "samples"

# The lexer has thousands of selections for WORD, so that every new text builds some more.
GRAMMAR = """
s: (statement ';')*
statement: call | index | sum | 'if' WORD statement ['else' statement]
call: group '!'
index: group '?'
group: '(' (group | WORD)* ')'
sum: sum '+' sum | WORD
WORD: /[ab]*a[ab]{10}/
%ignore ' '
"""


@pytest.fixture(autouse=True)
def restless_threads():
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    yield
    sys.setswitchinterval(interval)


def draw_text(random):
    def word():
        return "".join([*random.choices("ab", k=4), "a", *random.choices("ab", k=10)])

    forms = ["(({}) {})!;", "({} ({}))?;", "{} + {} + {};", "if {} if {} ()! else {};"]
    chosen = random.choices([*forms * 5, "({} +"], k=4)
    return " ".join(form.format(word(), word(), word()) for form in chosen)


def outcome(parser, text):
    try:
        return parser.parse(text).to_list()
    except trail.ParseError as error:
        return error.position, error.expected


def outcomes_in_threads(parser, shares):
    together = threading.Barrier(THREADS)

    def work(texts):
        together.wait()
        return [outcome(parser, text) for text in texts]

    with ThreadPoolExecutor(THREADS) as pool:
        return list(pool.map(work, shares))


@pytest.mark.parametrize("engine", ["auto", "earley"])
@pytest.mark.parametrize("seed", range(3))
def test_threads_get_the_trees_that_one_thread_gets(engine, seed):
    random = Random(seed)
    shares = [[draw_text(random) for _ in range(5)] for _ in range(THREADS)]
    grammar = GRAMMAR + f"# {engine} {seed}: a text of its own, so that no cache has its tables"
    shared = outcomes_in_threads(trail.compile(grammar, engine=engine), shares)
    alone = trail.compile(GRAMMAR, engine=engine)
    assert shared == [[outcome(alone, text) for text in texts] for texts in shares]
    assert {type(each) for outcomes in shared for each in outcomes} == {list, tuple}


@pytest.mark.parametrize("name", ["python", "java"])
def test_threads_share_a_large_grammar(name):
    grammar = trail.load(name).grammar
    text = next(SAMPLES.glob(f"{name}.*")).read_text(encoding="utf-8")
    shares = [[text[: len(text) * number // THREADS], text] for number in range(THREADS)]
    shared = outcomes_in_threads(trail.Parser(grammar), shares)
    alone = trail.Parser(grammar)
    assert shared == [[outcome(alone, text) for text in texts] for texts in shares]
