"""A project in a temporary folder, and Python run there."""

import os
import subprocess
import sys
from textwrap import dedent

import pytest

from langlets import pipe


class Project:
    def __init__(self, folder):
        self.folder = folder

    def write(self, files):
        for name, text in files.items():
            (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
            (self.folder / name).write_text(dedent(text).lstrip("\n"), encoding="utf-8")

    def python(self, *words, code=0, stdin="", **variables):
        """All that the command prints."""
        environment = os.environ | {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTHON_COLORS": "0"}
        environment.pop("PYTHONDONTWRITEBYTECODE", None)
        environment.pop("PYTHONPYCACHEPREFIX", None)
        done = subprocess.run(
            [sys.executable, *words],
            cwd=self.folder,
            env=environment | variables,
            input=stdin,
            capture_output=True,
            encoding="utf-8",
        )
        assert done.returncode == code, done.stdout + done.stderr
        return done.stdout + done.stderr

    def pytest(self, *words, **options):
        """With the plugin loaded as its entry point is."""
        return self.python("-m", "pytest", "-p", "_trail_pytest", *words, **options)

    def trail(self, *words, **options):
        return self.python("-m", "trail", *words, **options)


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture
def importable(tmp_path, monkeypatch):
    """A folder on the path, and no trace of it afterwards."""
    monkeypatch.syspath_prepend(tmp_path)
    yield Project(tmp_path)
    pipe.uninstall()
    for name, module in list(sys.modules.items()):
        if str(vars(module).get("__file__")).startswith(str(tmp_path)):
            del sys.modules[name]
