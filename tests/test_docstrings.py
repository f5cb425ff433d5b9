"""`help()` answers: every public name has a docstring with an example that is right."""

import ast
import doctest
import inspect
import sys
from functools import cache
from importlib import import_module
from pathlib import Path

import pytest

import trail

MODULES = ["trail", "trail.grammar", "trail.notations", "trail.lark"]
NOT_CALLED = ["trail.Forest", "trail.Match", "trail.Node", "trail.Pattern"]  # Trail makes these


@cache
def definitions(module):
    """By name, from the source: compiled code has no signatures, nor all of the docstrings."""
    path = Path(trail.__file__).parent.joinpath(*module.split(".")[1:])
    path = path / "__init__.py" if path.is_dir() else path.with_suffix(".py")
    body = ast.parse(path.read_text(encoding="utf-8")).body
    return {each.name: each for each in body if isinstance(each, ast.ClassDef | ast.FunctionDef)}


def public_names():
    """Each name, with its value and its definition. Members count where they are defined."""
    found = {}
    for module in map(import_module, MODULES):
        for name in module.__all__:
            value = getattr(module, name)
            home = getattr(value, "__module__", "")
            if not (callable(value) and home.startswith("trail.")):
                continue  # a constant, which its module describes, or one of Lark's own classes
            definition = definitions(home)[value.__name__]
            found.setdefault(definition, (f"{module.__name__}.{name}", value))
            for member in definition.body if inspect.isclass(value) else ():
                if isinstance(member, ast.FunctionDef) and not member.name.startswith("_"):
                    title = f"{module.__name__}.{name}.{member.name}"
                    found.setdefault(member, (title, getattr(value, member.name)))
    return {title: (value, definition) for definition, (title, value) in found.items()}


PUBLIC = public_names()


def arguments(definition):
    """Of a function; of a class, those of `__init__`, or else its fields."""
    if isinstance(definition, ast.FunctionDef):
        names = [each.arg for each in ast.walk(definition.args) if isinstance(each, ast.arg)]
    else:
        names = [each.target.id for each in definition.body if isinstance(each, ast.AnnAssign)]
        for member in definition.body:
            if getattr(member, "name", "") == "__init__":
                return arguments(member)
    return [name for name in names if name not in ("self", "cls") and not name.startswith("_")]


def test_every_public_name_has_an_example():
    assert [name for name, (value, _) in PUBLIC.items() if ">>>" not in (value.__doc__ or "")] == []


def test_every_argument_is_explained():
    unexplained = [
        f"{name}({argument})"
        for name, (value, definition) in PUBLIC.items()
        for argument in arguments(definition)
        if argument not in (value.__doc__ or "") and name not in NOT_CALLED
    ]
    assert unexplained == []


@pytest.mark.parametrize("name", [*MODULES, *PUBLIC])
@pytest.mark.filterwarnings("error::trail.GrammarWarning")
def test_example(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    value = PUBLIC[name][0] if name in PUBLIC else sys.modules[name]
    test = doctest.DocTestParser().get_doctest(value.__doc__ or "", {"trail": trail}, name, None, 0)
    report = []
    failed = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, out=report.append).failed
    assert not failed, "".join(report)
