"""Packages that are written in langlets, and run where there is no Trail."""

import shutil
import tarfile
from pathlib import Path
from zipfile import ZipFile

import pytest

EXAMPLE = Path(__file__).parents[3] / "examples" / "packaged_langlet"
SYNTAX = """
    import math
    from trail import Langlet, quote

    ROOTS = {}
    ROOTS["square"] = 2

    def root(node):
        return math.pow(node, 1 / ROOTS["square"])

    roots = Langlet("roots", grammar="factor: ... | '√' x=factor -> radical")

    @roots.transform
    def radical(node):
        return quote("$f($x)", f=root, x=node["x"])
"""


def without_trail(project, folder, *words, **options):
    """Python with no site-packages at all."""
    return project.python("-S", "-P", *words, PYTHONPATH=str(project.folder / folder), **options)


@pytest.mark.parametrize("home", ["syntax.py", "src/kit/syntax.py"])
def test_a_folder_becomes_plain_python(project, home):
    install = "from .syntax import roots\nroots.install()\n" if "/" in home else ""
    project.write(
        {
            home: SYNTAX,
            "src/kit/__init__.py": f"from langlets import markup; markup.install()\n{install}",
            "src/kit/__main__.markup": "from .deep.sums import x\nprint(<b>{x}</b>)",
            "src/kit/deep/__init__.py": "",
            "src/kit/deep/sums.roots": "x = √16",
            "src/kit/notes.txt": "kept",
            "src/kit/__pycache__/old.pyc": "",
        }
    )
    assert project.trail("translate", "src/kit", "-o", "out/renamed") == ""
    names = {path.name for path in (project.folder / "out").rglob("*.*")}
    assert {"notes.txt", "sums.py"} <= names and not {"sums.roots", "old.pyc"} & names
    assert without_trail(project, "out", "-m", "renamed") == "<b>4.0</b>\n"


def test_a_file_with_no_init_beside_it_gets_its_helpers(project):
    files = ["src/bin/tool.roots", "src/kit/bare/tool.roots"]
    project.write({"syntax.py": SYNTAX, "src/kit/__init__.py": ""})
    project.write(dict.fromkeys(files, "print(√9)"))
    project.trail("translate", "src", "-o", "out")
    assert without_trail(project, "out/bin", "out/bin/tool.py") == "3.0\n"
    assert without_trail(project, "out", "-c", "import bin.tool, kit.bare.tool") == "3.0\n3.0\n"


def test_a_spliced_module_is_shipped_with_what_it_imports(project):
    syntax = SYNTAX.replace('"$f($x)", f=root', '"$m.root($x)", m=__import__("algebra")')
    algebra = "import os, halves\ndef root(x): return x ** halves.HALF"
    project.write({"syntax.py": syntax, "algebra.py": algebra, "halves.py": "HALF = 0.5"})
    project.write({"kit/__init__.py": "", "kit/deep/__init__.roots": "print(√9)"})
    project.trail("translate", "kit", "-o", "out/kit")
    assert without_trail(project, "out", "-c", "import kit.deep") == "3.0\n"


@pytest.mark.parametrize(
    ("files", "code", "complaint"),
    [
        ({"src/a.pipe": "x |> |>"}, 1, "a.pipe:1:6: "),
        ({"src/a.pipe": "1\nreturn"}, 1, "a.pipe:2:1: 'return' outside function"),
        ({"src/a.pipe": "", "src/a.py": ""}, 2, "would both become a.py"),
        ({"src/a.unknown": ""}, 2, "--langlet"),
        (
            {"src/a.roots": "√1", "syntax.py": SYNTAX.replace("math.pow", "quote")},
            2,
            "cannot run without Trail: syntax.root needs it",
        ),
    ],
)
def test_what_cannot_be_shipped_is_refused(project, files, code, complaint):
    project.write(files)
    assert complaint in project.trail("translate", "src", "-o", "out", code=code)
    assert not (project.folder / "out").exists()


def test_the_sources_are_never_overwritten(project):
    project.write({"src/a.pipe": ""})
    assert "overwritten" in project.trail("translate", "src", "-o", ".", code=2)


def test_a_real_use_of_trail_is_kept_and_warned_of(project):
    program = "from langlets import pipe\npipe.install()\nprint(pipe.name |> len)\n"
    project.write({"src/a.pipe": program})
    assert "a.pipe:1: RuntimeWarning: this needs" in project.trail("translate", "src", "-oout")
    assert project.python("out/a.py") == "4\n"


def test_a_langlet_that_the_package_publishes_stays_whole(project):
    files = {"__init__.py": "from .syntax import roots", "syntax.py": SYNTAX, "a.roots": "x = √4"}
    project.write({f"kit/{name}": text for name, text in files.items()})
    assert "__init__.py:1: RuntimeWarning" in project.trail("translate", "kit", "-o", "out")
    assert (
        project.python("-c", "import out.a; print(out.roots, out.a.x)") == "<Langlet roots> 2.0\n"
    )


def as_hatch_project(settings):
    settings = settings.replace("setuptools>=77", "hatchling")
    settings = settings.replace("setuptools.build_meta", "hatchling.build")
    before, _, after = settings.partition("[tool.setuptools.cmdclass]\n")
    return f"{before}[tool.hatch.build.targets.wheel.hooks.trail]{after[after.index(chr(10)) :]}"


@pytest.mark.parametrize("backend", ["setuptools", "hatchling"])
def test_the_example_is_built_installed_and_tested_without_trail(project, backend):
    folder = project.folder
    shutil.copytree(EXAMPLE, folder / "project", ignore=shutil.ignore_patterns("__pycache__"))
    if backend == "hatchling":
        settings = folder / "project" / "pyproject.toml"
        settings.write_text(as_hatch_project(settings.read_text()))
    # This makes the wheel from the sdist, so that has to be whole.
    project.python("-m", "build", "--no-isolation", "--skip-dependency-check", "project", "-o", ".")
    with tarfile.open(next(folder.glob("*.tar.gz"))) as sdist:
        assert "survey-1.0/src/survey/walks.upy" in sdist.getnames()
    with ZipFile(next(folder.glob("*.whl"))) as wheel:
        assert {Path(name).suffix for name in wheel.namelist() if "dist-info" not in name} == {
            ".py"
        }
    project.python("-m", "pip", "install", "--no-index", "--target=site", wheel.filename)
    shutil.copytree(EXAMPLE / "tests", folder / "tests")
    assert "No module named 'trail'" in without_trail(project, "site", "-c", "import trail", code=1)
    assert "Ran 2 tests" in without_trail(project, "site", "-m", "unittest", "discover", "tests")


def test_the_examples_sources_pass_their_tests(project):
    shutil.copytree(EXAMPLE, project.folder, dirs_exist_ok=True)
    assert "3 passed" in project.pytest("--doctest-modules")
