"""Trail's entry point for pytest, which loads it in every project.

It becomes trail/langlet/pytest_plugin.py without importing `trail`, a name that may be the
project's own. PYTEST_DONT_REWRITE
"""

import os
from importlib.machinery import SourceFileLoader

__file__ = os.path.join(os.path.dirname(__file__), "trail", "langlet", "pytest_plugin.py")
exec(SourceFileLoader(__name__, __file__).get_code(__name__) or "")
