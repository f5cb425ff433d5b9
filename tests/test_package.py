"""The distribution: what it holds, what it imports, and that it needs no C compiler."""

import os
import subprocess
import sys
import tarfile
import zipfile
from importlib.machinery import EXTENSION_SUFFIXES
from pathlib import Path

import pytest

import trail
from tools import ROOT
from tools.environment import copy_sources


def python(*arguments, cwd, **variables):
    result = subprocess.run(
        [sys.executable, *map(str, arguments)],
        cwd=cwd,
        env=os.environ | variables,
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout + result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def dist(tmp_path_factory):
    """An sdist, and the wheel built from it on a machine with no C compiler."""
    folder = tmp_path_factory.mktemp("build")
    copy_sources(folder)
    python("-m", "build", "--no-isolation", cwd=folder, CC="no-compiler", TRAIL_INTERPRETED="0")
    return folder / "dist"


@pytest.fixture(scope="module")
def wheel(dist):
    with zipfile.ZipFile(next(dist.glob("*.whl"))) as archive:
        yield archive


def test_it_works_with_no_compiler_beside_another_grammars_folder(wheel, tmp_path):
    wheel.extractall(site := tmp_path / "site")
    (tmp_path / "grammars").mkdir()
    (tmp_path / "grammars" / "json.g").write_text("s: 'not this one'")
    program = (
        "import trail\n"
        "print(trail.__file__, trail.compiled, trail.load('json').parse('[1]').text, sep='\\n')"
    )
    output = python("-c", program, cwd=tmp_path, PYTHONPATH=str(site))
    assert output.splitlines() == [str(site / "trail" / "__init__.py"), "False", "[1]"]


def test_the_first_run_finds_the_shipped_grammars_prebuilt(wheel, tmp_path):
    wheel.extractall(site := tmp_path / "site")
    program = """if True:
        import sys, trail
        parser = trail.load("python")
        before = parser._tables.arena.top
        tree = parser.parse(open(trail.__file__).read())
        print(parser._tables.arena.top - before, "trail.lowering.passes" in sys.modules)
        print(parser.grammar.rules["file"].place.filename)
        print(tree.to_json())
    """
    cache = tmp_path / "cache"
    output = python("-c", program, cwd=tmp_path, PYTHONPATH=str(site), TRAIL_CACHE_DIR=str(cache))
    work, filename, tree = output.splitlines()
    assert (work, filename) == ("0 False", str(site / "trail" / "grammars" / "python.g"))
    assert not cache.exists()
    from_nothing = trail.load("python", limits=trail.Limits(repeat_count=999))
    assert tree == from_nothing.parse((site / "trail" / "__init__.py").read_text()).to_json()


def test_the_wheel_has_three_top_level_names(wheel):
    names = {name.partition("/")[0] for name in wheel.namelist() if ".dist-info/" not in name}
    assert names == {"trail", "langlets", "_trail_pytest.py"}


@pytest.mark.parametrize(
    ("folder", "installed"),
    [("trail", "trail"), ("langlets", "langlets"), ("grammars", "trail/grammars")],
)
def test_the_wheel_has_every_source_and_grammar(wheel, folder, installed):
    files = {
        f"{installed}/{path.relative_to(ROOT / folder).as_posix()}"
        for path in (ROOT / folder).rglob("*")
        if path.is_file() and path.suffix not in (".pyc", ".pyd", ".so")
    }
    assert files
    assert files - set(wheel.namelist()) == set()


def test_the_sdist_has_the_c_types(dist):
    with tarfile.open(next(dist.glob("*.tar.gz"))) as archive:
        packed = {name.partition("/")[2] for name in archive.getnames() if name.endswith(".pxd")}
    assert packed == {path.relative_to(ROOT).as_posix() for path in ROOT.glob("trail/**/*.pxd")}


def test_all_hot_modules_are_compiled_or_none():
    hot = [
        path
        for path in Path(trail.__file__).parent.rglob("*.pxd")
        if path.with_suffix(".py").exists()
    ]
    built = {path.with_suffix(EXTENSION_SUFFIXES[0]).exists() for path in hot}
    assert built == {trail.compiled}


def test_parsing_imports_no_display_library(tmp_path):
    program = "import sys, trail; trail.load('json').parse('[1]').to_list(); print(*sys.modules)"
    imported = set(python("-c", program, cwd=tmp_path).split())
    assert "trail" in imported
    assert imported.isdisjoint({"rich", "prompt_toolkit", "railroad", "lark"})
