"""The langlets that come with Trail: `from langlets import pipe` gives the Langlet itself.

PYTEST_DONT_REWRITE, or pytest warns whenever this is imported before it starts.
"""

from langlets.gallery import gallery
from langlets.markup import markup
from langlets.pipe import pipe
from langlets.zero import zero

__all__ = ["gallery", "markup", "pipe", "zero"]
