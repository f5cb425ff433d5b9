"""Every row of the benchmark, by name."""

from tools.bench import (
    antlr,
    cliffs,
    costs,
    first_pass,
    langlet_hosts,
    langlet_translation,
    lark_packages,
    pegs,
    recovery,
    speed,
    uses,
)

_MODULES = (
    speed,
    first_pass,
    costs,
    langlet_hosts,
    langlet_translation,
    antlr,
    uses,
    pegs,
    recovery,
    cliffs,
    lark_packages,
)

ROWS = {row.name: row for module in _MODULES for row in module.ROWS}
