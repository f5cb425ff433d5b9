"""Lark's options: their defaults filled in, and those that Trail cannot honour refused by name."""

from __future__ import annotations

from typing import Any

from lark.exceptions import ConfigurationError, GrammarError
from lark.lark import LarkOptions

from trail.lark.bnf.plain import Settings

_LEXERS = {
    "lalr": ("contextual", "basic"),
    "earley": ("dynamic", "dynamic_complete", "basic"),
    None: ("basic", "contextual", "dynamic", "dynamic_complete"),
}
_SIGNS = {"normal": 1, "invert": -1, None: 0}
_KNOWN = """parser lexer start debug strict transformer propagate_positions maybe_placeholders cache
    cache_grammar regex g_regex_flags keep_all_tokens tree_class ambiguity postlex priority
    lexer_callbacks use_bytes ordered_sets edit_terminals import_paths source_path _plugins"""


def checked_options(given: dict[str, Any]) -> Any:
    options: Any = LarkOptions(given)
    _refuse_unsupported(options, given)
    if options.lexer == "auto":
        dynamic_will_not_do = options.parser == "earley" and options.postlex is not None
        options.lexer = "basic" if dynamic_will_not_do else _LEXERS[options.parser][0]
    if not isinstance(options.lexer, type):
        _require(f"with parser={options.parser!r}, lexer", options.lexer, _LEXERS[options.parser])
    if is_dynamic(options) and options.postlex is not None:
        raise ConfigurationError("postlex= needs lexer='basic' or lexer='contextual'")
    if is_dynamic(options) and options.lexer_callbacks:
        raise GrammarError("lexer_callbacks= needs lexer='basic' or lexer='contextual'")

    ambiguities = ("auto", "resolve", "explicit") if options.parser == "earley" else ("auto",)
    _require(f"with parser={options.parser!r}, ambiguity", options.ambiguity, ambiguities)
    if options.ambiguity == "auto" and options.parser == "earley":
        options.ambiguity = "resolve"
    _require("priority", options.priority, ("auto", *_SIGNS))
    if options.priority == "auto":
        options.priority = "normal"
    if not callable(options.propagate_positions):
        _require("propagate_positions", options.propagate_positions, (True, False))
    if options.cache and not isinstance(options.cache, bool | str):
        raise ConfigurationError("cache= is a bool or a str")
    return options


def is_dynamic(options: Any) -> bool:
    return options.lexer in ("dynamic", "dynamic_complete")


def settings_of(options: Any) -> Settings:
    needed = tuple(sorted(map(str, options.postlex.always_accept))) if options.postlex else ()
    return Settings(
        tuple(map(str, options.start)),
        needed if options.parser else None,
        options.keep_all_tokens,
        _SIGNS[options.priority],
        int(options.g_regex_flags),
        options.regex,
        options.parser == "lalr",
    )


def _refuse_unsupported(options: Any, given: dict[str, Any]) -> None:
    """An option that a later Lark has added is among them."""
    refused = [name for name in given if name not in _KNOWN.split()]
    refused += [name for name in ("strict", "use_bytes", "_plugins") if given.get(name)]
    refused += ["parser"] * (options.parser == "cyk")
    refused += ["ambiguity"] * (options.ambiguity == "forest")
    if refused:
        named = ", ".join(f"{name}={given[name]!r}" for name in refused)
        raise ConfigurationError(f"trail.lark.Lark does not support {named}")


def _require(name: str, value: object, allowed: tuple[object, ...]) -> None:
    if value not in allowed:
        raise ConfigurationError(f"{name}= is one of {allowed}, not {value!r}")
