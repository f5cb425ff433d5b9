"""Collecting langlet files, and leaving other projects alone."""

import pytest

PASSING = "def test_it(): pass\n"
WRONG_EXAMPLE = 'def size(x):\n    """\n    >>> "ab" |> size\n    3\n    """\n    return x |> len\n'


def test_a_project_without_langlets_never_imports_trail(project):
    test = """
        import sys
        def test_it():
            assert not {"trail", "langlets"} & sys.modules.keys()
            import trail, langlets
            assert trail.OWN and langlets.OWN
    """
    data = {"test_page.markup": "= Title =", "test_data.json": "{}", "test_a.zero": "0"}
    project.write({"test_a.py": test, "trail.py": "OWN = 1", "langlets.py": "OWN = 1", **data})
    assert "1 passed" in project.pytest()


def test_data_with_examples_in_it_is_no_module(project):
    project.write({"test_a.py": PASSING, "guide.markup": "= Title =\n>>> 1\n2\n"})
    assert "1 passed" in project.pytest("--doctest-modules")


def test_a_test_that_does_not_parse_is_an_error(project):
    project.write({"test_a.pipe": "def test_it(): 1 |> |> f"})
    assert "test_a.pipe:1:21: " in project.pytest(code=2)


def test_both_names_of_the_plugin_collect_once(project):
    project.write({"test_x.py": PASSING})
    (project.folder / "test_x.pipe").write_text(PASSING, encoding="utf-16")
    assert "2 passed" in project.pytest("-p", "trail.langlet.pytest_plugin")


@pytest.mark.parametrize(("mode", "place"), [("prepend", 0), ("append", -1), ("importlib", None)])
def test_import_modes(project, mode, place):
    test = f"""
        import sys
        from .data import x
        def test_it():
            places = [i for i, each in enumerate(sys.path) if each.endswith("outer")]
            assert places == {"[]" if place is None else f"[{place} % len(sys.path)]"}
    """
    files = {"__init__.py": "", "data.pipe": "x = 1", "test_y.pipe": test}
    project.write({f"outer/kit/{name}": text for name, text in files.items()})
    assert "1 passed" in project.pytest(f"--import-mode={mode}")


def test_doctest_modules(project):
    test = WRONG_EXAMPLE.replace("3", "2") + "def test_it(): assert size('a') == 5\n"
    project.write({"kit/__init__.pipe": WRONG_EXAMPLE, "test_b.pipe": test})
    output = project.pytest("--doctest-modules", code=1)
    assert "FAILED kit/__init__.pipe::kit.size" in output
    assert "assert 1 == 5" in output and "2 failed, 1 passed" in output
