"""The part of the build that pyproject.toml cannot say: the packages, compiling and prebuilding.

Cython compiles every module that has a .pxd beside it. With no working C compiler, or with
TRAIL_INTERPRETED=1, none is compiled and the same files run interpreted.
"""

import os
import subprocess
import sys
from pathlib import Path

from setuptools import Extension, find_namespace_packages, setup
from setuptools.command.build import build
from setuptools.command.build_ext import build_ext
from setuptools.errors import CCompilerError, ExecError, PlatformError

DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "boundscheck": True,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
}
SHARED = "trail.support._cython"  # what Cython would else put in each module, at twice the time
# The tables hold very many of these modules' objects, which the collector would visit in vain.
ACYCLIC = {"trail.tables.parser.expansion.routes", "trail.tables.parser.states"}


class BuildAllOrNothing(build_ext):
    """Compiled modules call each other through C, so they cannot be mixed with interpreted ones."""

    def run(self) -> None:
        try:
            super().run()
        except (CCompilerError, ExecError, PlatformError) as error:
            self.warn(f"cannot compile ({error}): Trail will run interpreted")
            for output in self.get_outputs():
                Path(output).unlink(missing_ok=True)
            self.extensions = []

    def build_extensions(self) -> None:
        from Cython.Build import cythonize
        from Cython.Compiler.Options import get_directive_defaults

        self.try_compiler()
        self.parallel = self.parallel or os.cpu_count()
        get_directive_defaults()["no_gc"] = False  # or only a decorator could set it
        sources = {}
        for acyclic in (False, True):
            translated = cythonize(
                [each for each in self.extensions if (each.name in ACYCLIC) == acyclic],
                build_dir=self.build_temp,
                compiler_directives=DIRECTIVES | {"no_gc": acyclic},
                nthreads=self.parallel,
                shared_utility_qualified_name=SHARED,
            )
            sources |= {extension.name: extension.sources for extension in translated}
        for extension in self.extensions:
            extension.sources = sources[extension.name]
            if self.compiler.compiler_type != "msvc":
                extension.extra_compile_args = ["-O2", "-g0"] + ["-fno-plt"] * (
                    sys.platform == "linux"
                )
        super().build_extensions()

    def try_compiler(self) -> None:
        """Fail before Cython's slow work if the compiler or Python's headers are missing."""
        probe = Path(self.build_temp, "probe.c")
        probe.parent.mkdir(parents=True, exist_ok=True)
        probe.write_text("#include <Python.h>\n")
        self.compiler.compile([str(probe)], output_dir=self.build_temp)


class BuildWithTables(build):
    """Ends by running what was built, to fill in the tables of the shipped grammars."""

    def run(self) -> None:
        super().run()
        print("filling in the tables of the shipped grammars", flush=True)
        command = [sys.executable, "-B", "-m", "trail.notations.prebuild"]
        variables = {name: value for name, value in os.environ.items() if name != "PYTHONSAFEPATH"}
        if subprocess.run(command, cwd=self.build_lib, env=variables, check=False).returncode:
            self.warn("cannot prebuild the tables: they will be built as texts need them")


def hot_modules() -> list[Extension]:
    if os.environ.get("TRAIL_INTERPRETED") == "1":
        return []
    sources = [types.with_suffix(".py") for types in sorted(Path("trail").rglob("*.pxd"))]
    modules = [
        Extension(".".join(source.with_suffix("").parts), [source.as_posix()])
        for source in sources
        if source.exists()
    ]
    return [*modules, Extension(SHARED, [SHARED.replace(".", "/") + ".c"])]


def packages(folder: str, name: str) -> list[str]:
    """The folder under this name, and every folder inside it, with code or with data."""
    return [name, *(f"{name}.{inner}" for inner in find_namespace_packages(folder))]


if __name__ == "__main__":  # Cython's worker processes may import this file
    setup(
        packages=[
            *packages("trail", "trail"),
            *packages("grammars", "trail.grammars"),
            *packages("langlets", "langlets"),
        ],
        package_dir={"trail.grammars": "grammars"},
        package_data={"": ["*"]},
        exclude_package_data={"": ["*.pyc", "*.pyd", "*.so"]},
        ext_modules=hot_modules(),
        cmdclass={"build": BuildWithTables, "build_ext": BuildAllOrNothing},
    )
