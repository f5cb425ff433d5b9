"""Runs the examples of one Markdown page in the current folder: python run_page.py PAGE.

```python            runs, in the page's one namespace
```pycon             is a doctest in that namespace
```console           runs each `$ ` line and compares its output; `...` is a wildcard
```trail             must compile
```any title="name"  is written to that file, and not run
"""

import doctest
import os
import re
import subprocess
import sys
import textwrap
import types
import warnings
from collections import namedtuple
from pathlib import Path

import trail

Block = namedtuple("Block", "line language title text")
FENCED = re.compile(r"^( *)(`{3,})(\w*)([^\n`]*)\n(.*?)^\1\2 *$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)


def blocks(markdown):
    for match in FENCED.finditer(markdown):
        title = re.search(r'title="([^"]+)"', match[4])
        line = markdown.count("\n", 0, match.start()) + 1
        yield Block(line, match[3], title and title[1], textwrap.dedent(match[5]))


def trimmed(output):
    return "".join(f"{line.rstrip()}\n" for line in output.rstrip().splitlines())


def run_console(block, page):
    path = os.pathsep.join([str(Path(sys.executable).parent), *os.get_exec_path()])
    for command, shown in COMMAND.findall(block.text):
        output = subprocess.run(
            ["bash", "-c", command],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            env=os.environ | {"PATH": path},
        ).stdout
        if not doctest.OutputChecker().check_output(
            trimmed(shown), trimmed(output), doctest.ELLIPSIS
        ):
            sys.exit(f"{page}:{block.line}: $ {command}\nshows:\n{shown}\nbut prints:\n{output}")


def run_pycon(block, page, namespace):
    test = doctest.DocTestParser().get_doctest(block.text, {}, page.name, str(page), block.line)
    test.globs = namespace
    if doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, clear_globs=False).failed:
        sys.exit(1)


def run(page):
    module = sys.modules["__main__"] = types.ModuleType("__main__")
    sys.path[0] = os.getcwd()
    warnings.filterwarnings("error", ".*(has no |can swallow)", trail.GrammarWarning)
    for block in blocks(page.read_text(encoding="utf-8")):
        if block.title:
            Path(block.title).parent.mkdir(parents=True, exist_ok=True)
            Path(block.title).write_text(block.text, encoding="utf-8")
        elif block.language == "python":
            exec(compile("\n" * block.line + block.text, page, "exec"), vars(module))
        elif block.language == "pycon":
            run_pycon(block, page, vars(module))
        elif block.language == "console":
            run_console(block, page)
        elif block.language == "trail":
            trail.compile("\n" * block.line + block.text)


if __name__ == "__main__":
    run(Path(sys.argv[1]))
