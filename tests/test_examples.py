"""Every program in examples/ runs, on its own sample."""

import runpy
import sys
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"

# What a program prints, and some of what it reports. A program that is not here need only print.
OUTPUTS = {
    "antlr_grammar": ("pond: 12.6\nlawn: 55.0 // Without the path.\n", []),
    "codemod": (
        "class TestCart(TestCase):\n"
        "    def test_total(self):\n"
        "        assert cart.total == 12  # two items\n"
        "        assert cart.coupon is None\n"
        "        assert not (cart.empty or cart.paid)\n"
        '        self.assertIn("tea", cart, "it was just added")\n',
        ["line 6: assertIn"],
    ),
    "configuration": (
        "shop: https on port 443\n"
        "  GET / -> home, 1.0 s\n"
        "  POST /orders -> place_order, 2.5 s\n"
        "status: http on port 8080\n",
        [],
    ),
    "interpreter": ("2\n6\n12\n", ["bad:2:1: ", "bad:2:21: height is never set", "bad:2:31: "]),
    "log_stream": ("status 200: 2\nstatus 304: 1\n5,430 bytes sent\n", ["line 3 is skipped"]),
}


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.stem)
def test_it_runs(path, capsys, monkeypatch):
    monkeypatch.setattr(sys, "argv", [str(path)])
    runpy.run_path(str(path), run_name="__main__")
    printed, reported = capsys.readouterr()
    output, reports = OUTPUTS.get(path.stem, (printed, []))
    assert printed
    assert printed == output
    assert len(reported.splitlines()) == len(reports)
    assert all(map(str.startswith, reported.splitlines(), reports)), reported


def test_the_readme_lists_them_all():
    readme = (EXAMPLES / "README.md").read_text("utf-8")
    names = [path.name for path in EXAMPLES.iterdir() if path.name[0] not in "._R"]
    assert [name for name in names if f"({name})" not in readme] == []
