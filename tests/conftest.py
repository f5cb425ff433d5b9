"""What every test shares: a private cache, seeded property tests, and which build is under test."""

import os
import signal
import sys
import tempfile
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

ROOT = Path(__file__).resolve().parent.parent

# Last on the path, so that `tools` can be imported while an installed Trail still comes first.
sys.path.append(str(ROOT))

# A shell's background job ignores Ctrl-C, and so would the commands that tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--installed",
        choices=["compiled", "interpreted"],
        help="refuse to run unless Trail is installed outside the checkout, and built this way",
    )


def pytest_configure(config):
    # Not a fixture: test modules load grammars while they are collected.
    cache = tempfile.TemporaryDirectory(prefix="trail-cache-")
    config.add_cleanup(cache.cleanup)
    os.environ["TRAIL_CACHE_DIR"] = cache.name


def pytest_sessionstart(session):
    if wanted := session.config.getoption("--installed"):
        import trail

        if Path(trail.__file__).resolve().parent == ROOT / "trail":
            raise pytest.UsageError("the checkout hides the installed Trail")
        if trail.compiled != (wanted == "compiled"):
            raise pytest.UsageError(f"the installed Trail is not {wanted}")
