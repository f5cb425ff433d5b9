"""What the markup langlet's translations call when they run."""

from collections.abc import Iterable, Mapping
from html import escape


class Markup(str):
    """Text that is markup already, and is not escaped again."""

    def __html__(self) -> str:
        return self


def render(
    name: str, attributes: Mapping[str, object], content: Iterable[object] | None = None
) -> Markup:
    """An element. An attribute that is True has no value; one that is False or None is left out."""
    tag = name
    for key, value in attributes.items():
        if value is True:
            tag += f" {key}"
        elif value is not False and value is not None:
            tag += ' {}="{}"'.format(key, _escaped(value).replace('"', "&quot;"))
    return Markup(f"<{tag}/>" if content is None else f"<{tag}>{_escaped(content)}</{name}>")


def _escaped(value: object) -> str:
    if hasattr(value, "__html__"):
        return str(value.__html__())
    if isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping):
        return "".join(map(_escaped, value))
    return "" if value is None else escape(str(value))
