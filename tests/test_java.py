"""The shipped Java grammar."""

from pathlib import Path
from zipfile import ZipFile

import pytest

import trail
from tools import check_java

SAMPLE = (Path(__file__).parent.parent / "grammars/samples/java.java").read_text()

UNITS = [
    "",
    "class A {}\n\x1a",
    "@Deprecated package a.b; import static a.B.*; import a.record.C; ;",
    "open module a.b { requires transitive static c; exports d to e, f; provides G with h.I; }",
    "sealed class A<T extends B & C<T>> extends D.E<T>.F permits G {} non-sealed class G {}",
    "record R<T>(@A int x, T... rest) implements I { R { } static int n; R(int x) { this(x); } }",
    "enum E { A(1) { void f() {} }, @B C, ; E() {} }",
    "@interface A { int[] v() default {1, 2,}; B b() default @B(x = 1); int N = 1; }",
    "interface I { default <T> @A T f(@B I this, int @C [] a, int... b)[] throws X { } }",
    "class A { { } static { } <T> A(T t) { outer.<T>super(t); } java.lang.@B String s; }",
    "import module java.base; import module.A; int n; class B {} void main() { } static int m;",
    "class A { A(int x) { if (x < 0) throw e; super(x); f(); } }",
]
STATEMENTS = [
    "switch (o) { case A a when a.b() > c -> f(); case B _, C _ -> { } case null, default -> { } }",
    "switch (o) { case P<T>(Q(int x, _), final var y) when when: case null: }",
    "if (o instanceof a.P(int[] x, var _) && x != null) ;",
    "int _ = 1, _ = 2; for (var _ : es) f(_ -> 1, (_, a) -> 2, (int _, var _) -> 3);",
    "try (var _ = f()) { } catch (A | B _) { }",
    "Map<String, List<Set<int[]>>> m = (Map<String, List<Set<int[]>>>) (List<List<X>>) o;",
    "a = b >>> 1 >> 2 < c ? d : e; a >>>= f(a < b, c > d);",
    "if (a) if (b) x(); else y();",
    "if (a) while (b) l: if (c) x(); else y(); else z();",
    "if (o instanceof final List<T> t && !(o instanceof int[])) ;",
    "for (int i = 0, j[] = {}; ; i++, f()) for (var e : es) continue;",
    "try (var r = f(); this.s; t) { } catch (final A | B e) { } finally { }",
    "switch (x) { case 1, 2: case 3: f(); break; default: }",
    "x = switch (y) { case A -> 1; case B -> throw e; default -> { yield (2); } };",
    "var var = record.sealed(permits); record = yield; record Point(int x) {} to.with(module);",
    "f((a, b) -> a, (int a) -> { }, (var a) -> a, () -> x -> y, (A & B) () -> z);",
    "f(A::b, a.b::<T>c, int[]::new, List<T>::new, super::d, A.super::e, g()::h);",
    "x = new a.B<>(c.new D()) { }.e[0] + new int[2][].length + new int[] {1}[0];",
    "x = int[].class == void.class | A.this.b == A.super.c();",
    "x = (int) -a + (b) - c + (D) ~e;",
    r"""f(0, 0_7, 0xF_fL, 0b1, 1.5, .5e-3f, 2d, 0x1.8p1, '\'', '\u0041', "\t\177\s\\");""",
    'x = """\n a "b" ""c"" \\""" \\\n """;',
    "int $größe_1, \\u0061b; /** / ***/ assert a : b; // note\n do ; while (a);",
]
NOT_JAVA = [
    "int class;",
    "int _;",
    "x = _;",
    "_ = 1;",
    "switch (o) { case 1 when a -> f(); }",
    r'x = "\u0022 + y + \u0022";',
    r"x = a\u002bb;",
    "a + b;",
    "1 = x;",
    "x = 09;",
    "x = 1_;",
    "x = 'ab';",
    r'x = "\q";',
    "x = a > > b;",
    "record r;",
    "try { }",
    "if (a) int x;",
    "switch (x) { case 1 -> f(); case 2: g(); }",
    "returnx y z;",
]


@pytest.fixture(scope="module")
def java():
    return trail.load("java")


@pytest.fixture(scope="module")
def classic():
    return trail.load("java", lexing="longest")


def in_method(statements):
    return f"class A {{ void f() {{ {statements} }} }}"


@pytest.mark.parametrize("text", [SAMPLE, *UNITS, *map(in_method, STATEMENTS)])
def test_java_has_one_reading_under_either_policy(java, classic, text):
    assert java.parse(text) == classic.parse(text)
    assert classic.parse_all(text).count() == 1


@pytest.mark.parametrize("statement", NOT_JAVA)
def test_what_is_not_java_is_refused(java, statement):
    with pytest.raises(trail.ParseError):
        java.parse(in_method(statement))


def test_two_minus_signs_need_local_lexing(java, classic):
    text = in_method("x = y--z;")
    assert java.parse(text) == classic.parse(in_method("x = y - -z;"))
    with pytest.raises(trail.ParseError):
        classic.parse(text)


def test_else_goes_to_the_nearest_if(java):
    outer, inner = java.parse(in_method("if (a) if (b) x(); else y();")).find_all("if_statement")
    assert (len(outer), len(inner)) == (5, 7)


@pytest.mark.parametrize(
    ("comment", "fields"),
    [
        (r"// \u000a int x;", 1),
        (r"// \\\uu000D int x;", 1),
        (r"// \\u000a int x;", 0),
        (r"/* \u002a/ int x; /* */", 1),
        (r"/* *\u002F int x; /* */", 1),
        (r"/* \\u002a/ int x; \*/", 0),
    ],
)
def test_an_escape_can_end_a_comment(java, comment, fields):
    tree = java.parse(f"class A {{ {comment}\n }}")
    assert len(list(tree.find_all("field_declaration"))) == fields


def test_the_jdk_check_counts_refusals(tmp_path, capsys):
    with ZipFile(tmp_path / "src.zip", "w") as archive:
        archive.writestr("java.base/Good.java", "class Good {}")
        archive.writestr("java.base/Bad.java", "class {}")
        archive.writestr("java.sql/Good.java", "class Good {}")
    assert check_java.main([str(tmp_path / "src.zip")]) == 1
    output = capsys.readouterr()
    assert "1 of 2 files" in output.out and "java.base/Bad.java:1:7" in output.err
    assert check_java.main([str(tmp_path / "src.zip"), "--module", "java.sql"]) == 0
