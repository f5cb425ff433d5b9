"""Langlet files under import, `trail run`, pdb, pytest and coverage.py, each in its own process."""

import linecache

import pytest

from langlets import gallery, pipe
from trail import Error, find_langlet

LANGLET = """
    from trail import Langlet
    import helper

    answer = Langlet("answer", suffix=".ans", grammar="atom: ... | '?' '?' -> question")

    @answer.transform
    def question(node):
        print("translating")
        return helper.value()
"""
HELPER = "def value(): return 42"


def test_packages_and_relative_imports(importable):
    importable.write(
        {
            "shop/__init__.pipe": "from .stock import count\ntotal = count |> str",
            "shop/stock.pipe": "from . import plain\ncount = plain.items |> len",
            "shop/plain.py": "items = 'abc'",
            "later.pipe": "",
        }
    )
    pipe.install()
    assert __import__("shop").total == "3"
    pipe.uninstall()
    with pytest.raises(ModuleNotFoundError):
        __import__("later")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32"])
def test_files_as_people_save_them(importable, encoding):
    (importable.folder / "saved.pipe").write_bytes("x = '''é\r\n''' |> list".encode(encoding))
    pipe.install()
    saved = __import__("saved")
    assert saved.x == ["é", "\n"]
    assert linecache.getline(saved.__file__, 2).startswith("''' |> list")


def test_the_cache_notices_every_change(project):
    project.write({"lang.py": LANGLET, "helper.py": HELPER, "m.ans": "print(??)"})
    script = "-c", "import lang; lang.answer.install(); import m"
    assert project.python(*script) == "translating\n42\n"
    assert project.python(*script) == "42\n"
    project.write({"helper.py": HELPER + "0"})
    assert project.python(*script) == "translating\n420\n"
    [cache] = project.folder.glob("__pycache__/m.*")
    cache.write_bytes(cache.read_bytes()[:-9])
    assert project.python(*script) == "translating\n420\n"
    project.write({"m.ans": "print(-??)"})
    assert project.python(*script) == "translating\n-420\n"
    project.write({"lang.py": LANGLET.replace("'?' '?'", "'!'")})
    assert "m.ans" in project.python(*script, code=1)


def test_every_way_to_name_a_langlet(importable):
    importable.write({"lang.py": LANGLET, "helper.py": HELPER})
    importable.write({"two.py": "from trail import Langlet\na, b = Langlet('a'), Langlet('b')"})
    assert find_langlet("gallery") is gallery
    assert find_langlet("lang") is find_langlet(importable.folder / "lang.py")
    assert find_langlet("two:b").name == "b"
    assert find_langlet("pipe+lang").suffixes == (".pipe", ".ans")
    for name, complaint in [("two", ":a, :b"), ("helper", "defines no"), ("no.such", "gallery")]:
        with pytest.raises(Error, match=complaint):
            find_langlet(name)


def test_an_entry_point_gives_a_name_and_a_suffix(project):
    project.write(
        {
            "plugin/lang.py": LANGLET,
            "helper.py": HELPER,
            "p-1.dist-info/METADATA": "Name: p\nVersion: 1",
            "p-1.dist-info/entry_points.txt": "[trail.langlets]\ndeep = plugin.lang:answer",
            "m.ans": "??",
        }
    )
    assert project.trail("translate", "m.ans") == "translating\n42\n"
    assert project.trail("run", "-l", "deep", "-", stdin="print(-??)") == "translating\n-42\n"


def test_run_is_like_python(project):
    program = """
        import sys, sibling
        print(__name__, sys.argv, sys.modules["__main__"].sibling.x, __file__ |> len > 14)
        sys.exit(3)
    """
    project.write({"app/main.pipe": program, "app/sibling.gallery": "x = 1.2.3.4"})
    output = project.trail("run", "app/main.pipe", "--", "-l", "x", code=3)
    assert output == "__main__ ['app/main.pipe', '--', '-l', 'x'] 1.2.3.4 True\n"


def test_spawned_processes_find_the_main_module_and_a_nearby_langlet(project):
    program = """
        import multiprocessing

        def add(n):
            return n + ??

        if __name__ == "__main__":
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                print(pool.map_async(add, [1, 2]).get(timeout=120))
    """
    project.write({"app/lang.py": LANGLET, "app/helper.py": HELPER, "app/main.ans": program})
    assert "[43, 44]" in project.trail("run", "app/main.ans")


def test_a_traceback_shows_only_the_users_file(project):
    project.write({"main.gallery": "repeat:\n  x = 0\nuntil x or 1 / x\n"})
    lines = project.trail("run", "main.gallery", code=1).splitlines()
    assert lines[1].endswith('main.gallery", line 3, in <module>')
    assert lines[2:] == [
        "    until x or 1 / x",
        "               ~~^~~",
        "ZeroDivisionError: division by zero",
    ]


def test_bad_input_and_bad_calls(project):
    project.write({"bad.pipe": "x |> |> f", "what.xyz": ""})
    assert "bad.pipe:1:6: " in project.trail("run", "bad.pipe", code=1)
    assert "--langlet" in project.trail("run", "what.xyz", code=2)


def test_translate_writes_utf_8_and_says_so(project):
    (project.folder / "old.pipe").write_bytes(b"# coding: latin-1\n'\xe9' |> print\n")
    assert project.trail("translate", "old.pipe") == "# coding: utf-8\nprint('é')\n"


def test_pdb_steps_through_the_users_lines(project):
    project.write({"main.gallery": "repeat:\n  breakpoint()\n  x = 7\nuntil x\nprint('end')\n"})
    output = project.trail("run", "main.gallery", stdin="until 4\np x\nnext\ncontinue\n")
    assert "main.gallery(4)<module>()\n-> until x\n(Pdb) 7\n" in output
    assert "main.gallery(5)<module>()\n-> print('end')" in output


def test_pytest_collects_and_rewrites(project):
    test = """
        from .data import three

        def test_passes(tmp_path):
            assert three |> len == 3

        def test_fails():
            assert three |> len == 4
    """
    project.write(
        {
            "pytest.ini": "[pytest]\nlanglets = lang.py",
            "lang.py": LANGLET,
            "helper.py": HELPER,
            "tests/__init__.py": "",
            "tests/data.pipe": "three = 'abc' |> list",
            "tests/test_pipes.pipe": test,
            "tests/test_own.ans": "def test_answer(): assert ?? == 42",
            "tests/test_data.json": "{}",
        }
    )
    output = project.python("-m", "pytest", "-p", "trail.langlet.pytest_plugin", code=1)
    assert ">       assert three |> len == 4\nE       AssertionError: assert 3 == 4" in output
    assert "test_pipes.pipe:7: " in output
    assert "1 failed, 2 passed" in output


def test_the_pytest_plugin_imports_no_parser(project):
    script = "import sys, trail.langlet.pytest_plugin; print(*sys.modules)"
    loaded = project.python("-c", script).split()
    assert "trail.langlet.pytest_plugin" in loaded
    assert not {"trail.langlet.definition", "trail.runtime.parser", "regex"} & set(loaded)


def test_coverage_reports_the_users_lines_though_sysmon_is_asked_for(project):
    program = """
        x = 0
        repeat:
            x += (
                1
            )
            if x > 5:
                print("never")
        until x == 2
        def unused():  # pragma: no cover
            return 1
    """
    settings = "[run]\nplugins = trail.langlet.coverage_plugin\ninclude = *.gallery"
    project.write({"main.gallery": program, ".coveragerc": settings})
    command = "-m", "coverage", "run", "-m", "trail", "run", "main.gallery"
    assert project.python(*command, COVERAGE_CORE="sysmon") == ""
    report = project.python("-m", "coverage", "report", "-m")
    assert report.splitlines()[2].split() == ["main.gallery", "6", "1", "83%", "7"]


def test_carets_on_a_last_line_with_no_line_break(project):
    project.write({"last.pipe": "x = 1 / 0"})
    output = project.python("-m", "trail", "run", "last.pipe", code=1)
    assert "    x = 1 / 0\n        ~~^~~\n" in output


@pytest.mark.parametrize("command", ["run", "translate"])
def test_a_fault_in_a_transform_is_placed_there(project, command):
    project.write({"answer.py": LANGLET, "helper.py": "def value(): 1 / 0", "a.ans": "\n1\n??"})
    output = project.python("-m", "trail", command, "a.ans", code=2)
    assert "helper.py:1:1: ZeroDivisionError: division by zero, while transforming" in output
    assert "a.ans:2\n" in output


def test_a_broken_entry_point_hides_no_other(project):
    project.write(
        {
            "answers/__init__.py": LANGLET,
            "helper.py": HELPER,
            "a.ans": "print(??)",
            "answers-1.dist-info/METADATA": "Name: answers\nVersion: 1",
            "answers-1.dist-info/entry_points.txt": "[trail.langlets]\na = absent\nb = answers",
        }
    )
    output = project.python("-m", "trail", "translate", "a.ans")
    assert "print(42)" in output
    assert "the langlet a cannot be loaded: No module named 'absent'" in output


def test_run_takes_a_module_or_a_package(project):
    program = """
        import multiprocessing, sys
        from . import base

        def add(n):
            return base + n + ??

        if __name__ == "__main__":
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                print(pool.map_async(add, [1]).get(timeout=120), sys.argv[0][-8:], sys.argv[1:])
    """
    files = {"__init__.pipe": "base = 'a' |> len", "work.ans": program, "__main__.py": "print(7)"}
    project.write({f"app/{name}": text for name, text in files.items()})
    project.write({"lang.py": LANGLET, "helper.py": HELPER})
    assert "[44] work.ans ['-m', 'x']" in project.trail("run", "-m", "app.work", "-m", "x")
    assert project.trail("run", "-m", "app") == "7\n"
    assert "no module 'app.absent'" in project.trail("run", "-m", "app.absent", code=2)


def test_a_projects_own_module_may_be_called_langlets(project):
    project.write({"langlets.py": LANGLET, "helper.py": HELPER, "main.ans": "print(??)"})
    assert project.trail("run", "main.ans") == "translating\n42\n"


def test_coverage_measures_branches(project):
    program = """
        "Counts."
        from contextlib import nullcontext
        def count(n):
            repeat:
                n += 1
            until (
                n > 0
            )
            with nullcontext():
                if n as m:
                    n = m
            if n:  # pragma: no branch
                return n
        count(5)
    """
    settings = "[run]\nplugins = trail.langlet.coverage_plugin\ninclude = *.gallery\nbranch = on"
    project.write({"main.gallery": program, ".coveragerc": settings})
    project.python("-m", "coverage", "run", "-m", "trail", "run", "main.gallery")
    row = project.python("-m", "coverage", "report", "-m").splitlines()[2]
    assert row.split() == ["main.gallery", "11", "0", "6", "2", "88%", "6->4,", "10->12"]
    project.python("-m", "coverage", "html")
