"""`%langlet`, on a real Jupyter kernel."""

import re

import pytest
from jupyter_client import KernelManager


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("notebook")
    (folder / "sizes.pipe").write_text("three = 'abc' |> len")
    with pytest.MonkeyPatch.context() as patch:
        for name in "IPYTHONDIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR":
            patch.setenv(name, str(folder / name))
        manager = KernelManager(ip="127.0.0.1")
        manager.start_kernel(cwd=str(folder))
    client = manager.client()
    try:
        client.start_channels()
        client.wait_for_ready(timeout=120)
        assert run(client, "%load_ext trail") == ""
        yield client
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)


def run(kernel, cell):
    """All that the cell shows, without colours."""
    shown = []

    def keep(message):
        content = message["content"]
        shown.append(content.get("text") or content.get("data", {}).get("text/plain", ""))
        shown.extend(content.get("traceback", ()))

    kernel.execute_interactive(cell, output_hook=keep, timeout=120)
    return re.sub(r"\x1b\[[\d;]*m", "", "".join(shown))


def test_cells_are_read_in_the_langlet_until_it_is_off(kernel):
    run(kernel, "%langlet gallery+pipe")
    assert run(kernel, "n = 0\nrepeat:\n    n += 1\nuntil n > 2\n\n(n\n |> str)") == "'3'"
    assert run(kernel, "import sizes\nhere = %pwd\nsizes.three |> print") == "3\n"
    assert run(kernel, "import asyncio\nawait asyncio.sleep(0, 5) |> str") == "'5'"
    assert run(kernel, "%langlet") == "gallery+pipe\n"
    run(kernel, "%langlet off")
    assert "SyntaxError" in run(kernel, "1 |> str")


def test_errors_show_the_cell_as_written(kernel):
    run(kernel, "%langlet gallery+pipe")
    assert re.search(r"-> 3 until 'x' \|> int", run(kernel, "repeat:\n    pass\nuntil 'x' |> int"))
    output = run(kernel, "x = 1\nx |> |> f")
    assert "line 2\n    x |> |> f\n         ^" in output and "definition.py" not in output
    assert "no langlet 'absent'" in run(kernel, "%langlet absent")
    assert run(kernel, "1 |> str") == "'1'"


def test_a_langlet_from_the_notebook_may_take_ipythons_question_mark(kernel):
    definition = """
from trail import Langlet, quote
asks = Langlet("asks", grammar="primary: ... | x=primary '?' -> ask")
asks.transform("ask")(lambda node: quote("bool($x)", x=node["x"]));
%langlet asks"""
    assert run(kernel, definition) == ""
    assert run(kernel, "len?") == "True"


@pytest.mark.parametrize(
    ("cell", "status", "indent"),
    [
        ("1 |> str", "complete", None),
        ("%pwd", "complete", None),
        ("repeat:", "incomplete", "    "),
        ("repeat:\n    x = 1", "incomplete", "    "),
        ("repeat:\n    x = 1\nuntil x", "complete", None),
        ("if x as y:\n    pass\n", "complete", None),
        ("(1 |>", "incomplete", ""),
    ],
)
def test_a_console_is_told_when_input_goes_on(kernel, cell, status, indent):
    run(kernel, "%langlet gallery+pipe")
    kernel.is_complete(cell)
    reply = kernel.get_shell_msg(timeout=120)["content"]
    assert (reply["status"], reply.get("indent")) == (status, indent)


def test_a_value_that_needs_temporaries_is_shown(kernel):
    run(kernel, "%langlet maybe")
    assert run(kernel, "None ?? 'a'?.upper()") == "'A'"
    assert run(kernel, "[name for name in dir() if name.startswith('_trail_')]") == "[]"
    run(kernel, "%langlet off")
