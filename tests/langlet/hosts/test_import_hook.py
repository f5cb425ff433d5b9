"""The import hook beside others, its cache, and the standard library's view of what it loads."""

import doctest
import inspect
import os
import pkgutil
import pydoc
import sys

import pytest

from langlets import markup, pipe

INSTALL = "from langlets import pipe; pipe.install()"
THEIR_HOOK = """
import sys
from importlib import machinery
class Theirs(machinery.SourceFileLoader): pass
extensions = machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES
sys.path_hooks.insert(0, machinery.FileFinder.path_hook(extensions, (Theirs, [".py"])))
sys.path_importer_cache.clear()
"""


@pytest.mark.parametrize("steps", [(THEIR_HOOK, INSTALL), (INSTALL, THEIR_HOOK)])
def test_another_hook_goes_on_working(project, steps):
    project.write({"plain.py": "", "piped.pipe": "x = 'ab' |> len"})
    check = "import plain, piped; print(type(plain.__loader__).__name__, piped.x)"
    assert project.python("-c", "\n".join([*steps, check])) == "Theirs 2\n"


def test_uninstalling_leaves_the_machinery_as_it_was(project):
    script = f"""if True:
        import sys, langlets, trail.langlet.importing.hook
        folders = list(sys.path_importer_cache)  # importing Trail's own modules adds more
        def state():
            return [*sys.meta_path, *sys.path_hooks, *map(sys.path_importer_cache.get, folders)]
        before = state()
        {INSTALL}
        print(state() == before, pipe.uninstall() or state() == before)
    """
    assert project.python("-c", script) == "False True\n"


@pytest.mark.skipif(os.name == "nt", reason="needs modes")
def test_bytecode_is_as_private_as_its_source(project):
    project.write({"secret.pipe": ""})
    (project.folder / "secret.pipe").chmod(0o600)
    project.python("-c", f"import os; os.umask(0o022); {INSTALL}; import secret")
    [cache] = project.folder.glob("__pycache__/secret.*")
    assert cache.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize(
    ("top", "value", "file", "text"),
    [
        ("from table import FACTORS", "FACTORS['km']", "table.py", "FACTORS = {'km': %s}"),
        ("", "__import__('json').loads(_table())", "table.py", "TEXT = '%s'"),
        ("import json; DATA = json.load(open('k.json'))", "DATA['k']", "k.json", '{"k": %s}'),
        ("", "node[0].kind[1:]", "unit.g", "unit: '!' -> n%s"),
    ],
    ids=["imported-dict", "late-import", "data-file", "grammar-file"],
)
def test_the_cache_follows_what_a_transform_uses(project, top, value, file, text):
    langlet = f"""
        from trail import Langlet
        {top}
        units = Langlet("units", grammar='%import "unit.g" (unit)\\natom: ... | unit -> amount')
        def _table():
            from table import TEXT
            return TEXT
        @units.transform
        def amount(node):
            print("translating")
            return int(str({value}).rpartition("n")[2])
    """
    project.write({"units.py": langlet, "unit.g": "unit: '!'", "trip.units": "print(!)"})
    script = "-c", "import units; units.units.install(); import trip"
    project.write({file: text % 1})
    assert [project.python(*script) for _ in "12"] == ["translating\n1\n", "1\n"]
    project.write({file: text % 20})
    assert project.python(*script) == "translating\n20\n"


def test_cached_bytecode_needs_no_parser_and_nothing_slow(project):
    project.write({"page.markup": "x = <br/>"})
    script = """if True:
        import sys
        before = set(sys.modules)
        from langlets import markup
        markup.install()
        import page
        print(*sys.modules.keys() - before)
    """
    project.python("-c", script)
    loaded = set(project.python("-c", script).split())
    slow = {"trail.notations", "trail.runtime.parser", "regex", "inspect", "hashlib", "tempfile"}
    assert "page" in loaded and not loaded & slow


def test_pkgutil_lists_modules_and_packages(importable):
    files = ["kit/__init__.py", "kit/a.pipe", "kit/b.py", "kit/c/__init__.pipe", "kit/c/d.pipe"]
    importable.write(dict.fromkeys([*files, "kit/notes.txt", "kit/e.f.pipe"], ""))
    pipe.install()
    found = pkgutil.walk_packages(__import__("kit").__path__, "kit.")
    assert [(each.name, each.ispkg) for each in found] == [
        ("kit.a", False),
        ("kit.b", False),
        ("kit.c", True),
        ("kit.c.d", False),
    ]


PAGE = '''\
import functools

@functools.total_ordering
class Box:
    class Lid:
        pass

    @(lambda method: method)
    def __lt__(self, other):
        """
        >>> <b>{1 + 1}</b>
        '<b>2</b>'
        >>> 1
        2
        """
        return <p>
It's "open
        </p>

shout = lambda: <b>!</b>
'''


@pytest.fixture
def page(importable):
    importable.write({"page.markup": PAGE})
    markup.install()
    yield __import__("page")
    markup.uninstall()


def test_inspect_and_help_read_the_users_text(page):
    lines = PAGE.splitlines(keepends=True)
    assert inspect.getsourcelines(page.Box) == (lines[2:18], 3)
    assert inspect.getsource(page.Box.Lid) == "".join(lines[4:6])
    assert inspect.getsource(page.Box.__lt__) == "".join(lines[7:18])
    assert inspect.getsource(page.shout) == lines[19]
    assert inspect.getsource(page) == PAGE
    assert "class Box" in pydoc.plain(pydoc.render_doc(page))


def test_doctest_reads_examples_in_the_langlet(page, capsys):
    assert doctest.testmod(page, verbose=False) == (1, 2)
    assert 'page.markup", line 13' in capsys.readouterr().out
    assert "compile" not in vars(doctest)


def test_modules_imported_after_installing_are_taught_too(project):
    project.write({"box.pipe": "class Box:\n    '>>> 1 |> print\\n1'\nx = 1 |> str"})
    script = f"""{INSTALL}; import box, doctest, inspect, pkgutil
print(len(inspect.getsource(box.Box)), *doctest.testmod(box), *pkgutil.iter_modules(["."]))"""
    output = project.python("-c", script)
    assert output.startswith("35 0 1 ") and "name='box'" in output


def test_an_error_at_the_prompt_is_there_for_pdb(project):
    entries = (
        "(lambda x: 1 / x)(0)\nimport pdb, sys; print(type(sys.last_exc)); pdb.pm()\np x + 7\n"
    )
    output = project.trail("repl", "pipe", stdin=entries)
    assert "<class 'ZeroDivisionError'>" in output and "(Pdb) 7" in output


def test_a_package_keeps_its_data(importable):
    from importlib.resources import files

    importable.write({"stock/__init__.pipe": "", "stock/list.txt": "nails"})
    pipe.install()
    assert files("stock").joinpath("list.txt").read_text() == "nails"
    assert pkgutil.get_data("stock", "list.txt") == b"nails" and "stock" in sys.modules
