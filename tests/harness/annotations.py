"""Reads the `// key: value` comments of a test program; docs/testing.md gives the format."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from harness.c_source import Definition, Source
from harness.native import Experiment, Point, parse_grid, parse_values

FILE_KEYS = ("metric", "options")
FUNCTION_KEYS = ("run", "setup", "choices", "expect")
# By the number of parameters, so that the grid stays small.
DEFAULT_AXES = ["", "-3..12", "-3..7", "-2..4", "-1,0,1,4"]


def default_grid(names: Iterable[str]) -> list[Point]:
    axes = list(dict.fromkeys(names))
    values = DEFAULT_AXES[min(len(axes), len(DEFAULT_AXES) - 1)]
    return parse_grid(" ".join(f"{name}={values}" for name in axes))


@dataclass
class Annotations:
    entries: list[tuple[str, str]]

    def all(self, key: str) -> list[str]:
        return [value for name, value in self.entries if name == key]

    def joined(self, key: str) -> str:
        return " ".join(self.all(key))

    def experiment(self, definition: Definition) -> Experiment | None:
        grid = self.joined("run")
        if grid == "none":
            return None
        points = parse_grid(grid) if self.all("run") else default_grid(
            name for name, declaration in definition.parameters.items()
            if not re.search(r"[*\[]|\bstruct\b", declaration))
        choices = parse_values(self.joined("choices") or "0..1")
        return Experiment(definition.name, points, self.joined("setup"), range(choices[0], choices[-1] + 1))


def read_annotations(source: Source) -> tuple[Annotations, dict[str, Annotations]]:
    """Those of the whole file, and those of each function that has any above it."""
    of_file = Annotations([])
    of_functions: dict[str, Annotations] = {}
    for number, line in enumerate(source.text.splitlines(), 1):
        match = re.fullmatch(r"// ([a-z]+):\s*(.*)", line.rstrip())
        if not match:
            continue
        below = [definition.name for definition in source.definitions.values() if definition.line > number]
        if match[1] in FILE_KEYS:
            of_file.entries.append((match[1], match[2]))
        elif match[1] in FUNCTION_KEYS and below:
            of_functions.setdefault(below[0], Annotations([])).entries.append((match[1], match[2]))
        else:
            raise ValueError(f"line {number}: `{match[1]}` is no known key, or no function follows it")
    return of_file, of_functions
