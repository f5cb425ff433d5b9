"""Every row of the benchmark, by name."""

from tools.bench import costs, speed

ROWS = {row.name: row for row in (*speed.ROWS, *costs.ROWS)}
