"""Every row of the benchmark, by name."""

from tools.bench import antlr, costs, langlet_hosts, speed

ROWS = {row.name: row for row in (*speed.ROWS, *costs.ROWS, *langlet_hosts.ROWS, *antlr.ROWS)}
