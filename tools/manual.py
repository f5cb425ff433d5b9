"""MkDocs' hooks for the manual, whose pages are written to be read as files too.

A page may link to any file or folder of the checkout. The site has only `docs/`, so each such
target gets a page under `source/`, and the link is turned to it. Blocks of Trail's notation are
coloured by Trail itself.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import pygments
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files, InclusionLevel
from mkdocs.structure.pages import Page
from pygments.formatters import HtmlFormatter
from pygments.lexer import Lexer
from pygments.token import Name, String

import trail

ROOT = Path(__file__).resolve().parent.parent
DOCS = ROOT / "docs"
# Code is matched too, so that what looks like a link inside it is passed over.
CODE_OR_LINK = re.compile(r"(?s)(?P<ticks>`+).*?(?P=ticks)|(?<=\]\()(?P<path>[\w./-]+)(?=[#)])")
CODE_IN_ROW = re.compile(r"`[^`\n]*`")
LANGUAGES = {".g": "trail", ".g4": "antlr", ".py": "python", ".toml": "toml"}
STYLE = """
.highlight .filename { display: block; padding: 4px 12px; background: #e7f2fa; font-size: 85%; }
.rst-content .highlight pre { margin: 0; }
.rst-content .highlight pre code { border: 0; background: none; }
.wy-table-responsive table td, .rst-content table td { white-space: normal; }
"""


def on_config(config: MkDocsConfig) -> None:
    fence = {"name": "trail", "class": "highlight", "format": _grammar, "validator": _keep_options}
    config.mdx_configs["pymdownx.superfences"] = {"custom_fences": [fence]}
    config.extra_css.append("code.css")


def on_files(files: Files, config: MkDocsConfig) -> None:
    colours = HtmlFormatter().get_style_defs(".highlight")  # type: ignore[no-untyped-call]
    files.append(File.generated(config, "code.css", content=colours + STYLE))
    waiting = [DOCS / page.src_uri for page in files.documentation_pages()]

    def add(target: Path) -> str:
        uri = _uri(target)
        if files.get_file_from_path(uri) is None and not target.is_relative_to(DOCS):
            unlisted = InclusionLevel.NOT_IN_NAV
            files.append(File.generated(config, uri, content=_markdown(target), inclusion=unlisted))
            waiting.append(target)
        return uri

    while waiting:
        path = waiting.pop()
        _relinked(_markdown(path), path, add)


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    uri = page.file.src_uri
    path = ROOT / uri.removeprefix("source/").removesuffix(".md")
    origin = path if uri.startswith("source/") else DOCS / uri
    up = "../" * uri.count("/")
    markdown = _relinked(markdown, origin, lambda target: up + _uri(target))
    return re.sub(r"(?m)^\| .*", _plain_bars, markdown)


def _plain_bars(row: re.Match[str]) -> str:
    """GitHub needs a backslash before a bar in a table's code, where MkDocs would show it."""
    return CODE_IN_ROW.sub(lambda code: code[0].replace("\\|", "|"), row[0])


def _uri(path: Path) -> str:
    """The page of the site that shows this file or folder."""
    if path.is_relative_to(DOCS):
        return path.relative_to(DOCS).as_posix()
    return f"source/{path.relative_to(ROOT).as_posix()}.md"


def _markdown(path: Path) -> str:
    title = f"# `{path.relative_to(ROOT).as_posix()}`\n\n"
    if path.is_dir():
        names = sorted(each.name for each in path.iterdir() if each.is_file())
        return title + "".join(f"- [`{name}`]({name})\n" for name in names if name[0] != ".")
    text = path.read_text("utf-8")
    if path.suffix == ".md":
        return text
    return f"{title}``````{LANGUAGES.get(path.suffix, 'text')}\n{text}\n``````\n"


def _relinked(markdown: str, origin: Path, link_to: Callable[[Path], str]) -> str:
    """A link to nothing is left as it is, for MkDocs to report."""
    folder = origin if origin.is_dir() else origin.parent

    def relink(match: re.Match[str]) -> str:
        if not match["path"]:
            return match[0]
        target = Path(os.path.normpath(folder / match["path"]))
        return link_to(target) if target.exists() else match[0]

    return CODE_OR_LINK.sub(relink, markdown)


@cache
def _lexer() -> Lexer:
    styles = {"PATTERN": String.Regex, "LONG_PATTERN": String.Regex, "LABEL": Name.Attribute}
    return trail.pygments_lexer(trail.load("trail"), styles=styles)


def _keep_options(language: str, given: dict[str, str], options: dict[str, str], *_: Any) -> bool:
    options.update(given)
    return True


def _grammar(
    text: str, language: str, css: str, options: dict[str, str], *_: Any, **__: Any
) -> str:
    code = pygments.highlight(text, _lexer(), HtmlFormatter(nowrap=True))
    title = f'<span class="filename">{escape(options["title"])}</span>' if options else ""
    return f'<div class="{css}">{title}<pre><code>{code}</code></pre></div>'
