"""Reads tables of data and prints tables of results."""

import csv
from collections.abc import Sequence
from pathlib import Path


def read_tsv(path: Path) -> list[dict[str, str]]:
    """The first line that is no `#` comment names the columns."""
    lines = [line for line in path.read_text().splitlines() if not line.startswith("#")]
    return list(csv.DictReader(lines, delimiter="\t"))


def markdown(header: Sequence[str], rows: Sequence[Sequence[object]]) -> str:
    """Padded, so that it also reads well in a terminal."""
    widest_padding = 44
    cells = [[str(cell).replace("|", r"\|") for cell in row] for row in [header, *rows]]
    widths = [min(widest_padding, max(map(len, column))) for column in zip(*cells)]
    cells.insert(1, ["-" * width for width in widths])
    return "".join("| " + " | ".join(map(str.ljust, row, widths)) + " |\n" for row in cells)
