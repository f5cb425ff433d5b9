import io
import re
import shutil
import subprocess
from html.parser import HTMLParser
from xml.etree import ElementTree

import pytest

import trail
from trail.display.dot import forest_dot, tree_dot
from trail.display.syntax_diagrams import diagram_page
from trail.display.tree_text import sexpr

AWKWARD = '<b>&amp; [red]"\\N\x1b[2J\u202e'
anything = trail.compile("s: T\nT: /.+/s")
chains = trail.compile("s: left=a ',' a\na: b\nb: N | '(' s ')'\nN: /[0-9]/")


def printed(tree, **options):
    file = io.StringIO()
    trail.pprint(tree, file=file, **options)
    return file.getvalue()


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.text, self.tags, self.attributes = "", set(), []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes += attributes

    def handle_data(self, data):
        self.text += data


def test_folding_and_depth():
    tree = chains.parse("1,(2,3)")
    assert printed(tree, depth=1) == (
        "s\n├── left: a → b → N '1'\n├── ','\n└── a → b ... 10 nodes\n"
    )
    assert printed(tree[0], fold=False) == "a\n└── b\n    └── N '1'\n"
    assert printed(tree, depth=0) == "s ... 16 nodes\n"


def test_the_numbered_listing():
    listing = printed(chains.parse("1,2")[0], numbered=True)
    assert re.fullmatch(r"a  -- S`\d+\n  b  -- S`\d+\n    N  -- T`\d+     L`1\n      1\n", listing)


def test_placeholders():
    tree = trail.compile('start: [A] B\nA: "a"\nB: "b"', notation="lark").parse("b")
    assert printed(tree) == "start\n├── None\n└── B 'b'\n"
    assert "".join(sexpr(tree)) == "(start () b)\n"


def test_only_trees_are_printed():
    with pytest.raises(TypeError, match="str"):
        trail.pprint("text")


def test_the_output_of_a_deep_tree_grows_linearly():
    tree = trail.load("json").parse("[" * 3000 + "]" * 3000)
    for output in printed(tree), printed(tree, numbered=True):
        assert max(map(len, output.splitlines())) < 160
    assert "".join(sexpr(tree)).count("(array") == 3000
    assert "".join(tree_dot(tree)).count("->") == 8999
    assert tree._repr_html_().count("<details") < 100


def test_a_wide_tree_is_cut_in_a_notebook():
    html = trail.load("json").parse(str([1] * 3000))._repr_html_()
    assert "only the first 2,000 rows" in html
    assert html.count("<div") == html.count("</div>")


def test_forests():
    endless = trail.compile("s: s | 'a'").parse_all("a")
    assert printed(endless).startswith("infinitely many readings\n")
    assert printed(chains.parse_all("1,2")) == "1 reading\n" + printed(chains.parse("1,2"))
    many = printed(trail.compile("s: s s | 'a'").parse_all("a" * 40))
    assert many.startswith("about 10^21 readings\n")
    assert len(many.splitlines()) < 150


def test_long_readings_are_shown_where_they_differ():
    forest = trail.compile("s: 'x'* (a | b) 'x'*\na: 'y'\nb: 'y'").parse_all("x" * 30 + "yx")
    assert "a 'y'" in printed(forest)
    assert "b 'y'" in printed(forest)


def test_text_stays_text_in_a_terminal():
    tree = anything.parse(AWKWARD)
    outputs = printed(tree), printed(tree, numbered=True), printed([tree[0]]), "".join(sexpr(tree))
    for output in outputs:
        assert "[red]" in output
        assert output.replace("\n", "").isprintable()


def test_text_stays_text_in_html():
    literal = trail.compile(f"s: {AWKWARD!r}")
    for html in anything.parse(AWKWARD)._repr_html_(), diagram_page(literal.grammar, "<i>"):
        assert repr(AWKWARD) in Page(html).text
        assert "i" not in Page(html).tags


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_text_stays_text_in_dot():
    text = '<b>&amp;"\\N\x1b'
    for lines in tree_dot(anything.parse(text)), forest_dot(anything.parse_all(text)):
        svg = subprocess.check_output(["dot", "-Tsvg"], input="".join(lines).encode())
        assert repr(text) in ElementTree.fromstring(svg).itertext()


@pytest.mark.parametrize("name", ["json", "python", "lingukit"])
def test_a_diagram_page_is_linked_and_self_contained(name):
    grammar = trail.load(name).grammar
    page = Page(diagram_page(grammar, name))
    anchors = {f"#{value}" for key, value in page.attributes if key == "id"}
    links = {value for key, value in page.attributes if key.endswith(("href", "src"))}
    assert links <= anchors
    assert len(links) == len(grammar.definitions)
    assert not page.tags & {"script", "link", "img"}
