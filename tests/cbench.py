#!/usr/bin/python3
"""Holds the worst cases of C4B's cBench files against the bounds in that folder's README."""

import argparse
import re
import sys
from fractions import Fraction
from itertools import product
from pathlib import Path

from harness.formula import evaluate
from harness.tables import markdown
from harness.tool import Json, ToolError, add_tool_option, analyze, functions_by_name

# C4B prints two decimals.
ROUNDING = Fraction(1, 200)


def published_slopes(readme: Path) -> dict[str, Fraction]:
    """For each file, the sum of the coefficients of its bound's intervals."""
    sections = re.findall(r"^\s*\*\*\*\s+\./(\S+)\n((?:\s*[\d.]+.*\n)+)", readme.read_text(), re.M)
    return {name: sum(map(Fraction, re.findall(r"([\d.]+) \|", bound)), Fraction(0)) for name, bound in sections}


def subject_of(path: Path, functions: dict[str, Json]) -> Json:
    """`start` passes uninitialised variables, which C4B's bounds name; here its callee's parameters do."""
    text = re.sub(r"//.*", "", path.read_text(errors="replace"))
    start = re.search(r"\bstart\s*\(\s*\)\s*\{([^}]*)", text)
    calls = re.findall(r"(\w+)\s*\(", start[1]) if start else []
    defined = [name for name in calls if name in functions]
    return functions[defined[0] if len(defined) == 1 else "start" if "start" in functions else list(functions)[-1]]


def slope_of(function: Json) -> Fraction:
    """The most that the worst case grows, far out, when some inputs grow by 1 and the others stay 0."""
    step = 2**20 * 3**2 * 5 * 7
    worst = function["peak"]["upper"]["expr"]
    ids = [item["id"] for item in function["inputs"]]

    def value(direction: tuple[int, ...], size: int) -> Fraction:
        return Fraction(evaluate(worst, {name: size * share for name, share in zip(ids, direction)}))

    return max((value(direction, 2 * step) - value(direction, step)) / step
               for direction in product((0, 1), repeat=len(ids)))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder cbench of arch/pldi15.zip in academic-archive/pldi15")
    add_tool_option(parser)
    options = parser.parse_args()
    rows = []
    for name, theirs in sorted(published_slopes(options.corpus / "README").items()):
        path = options.corpus / name
        try:
            report = analyze(options.tool, [path, "--metric", "iterations", "--no-loops"])
        except ToolError as error:
            if "status 2" not in str(error):
                raise
            rows.append([name, "", f"{float(theirs):g}", "", "not valid C"])
            continue
        function = subject_of(path, functions_by_name(report))
        worst = function["peak"]["upper"]
        verdict = "none"
        if worst["expr"] is not None:
            verdict = "no larger" if slope_of(function) <= theirs + ROUNDING else "larger"
        rows.append([name, function["name"], f"{float(theirs):g}", worst["text"], verdict])
    print(markdown(["file", "function", "C4B's coefficient", "worst case", "verdict"], rows))
    verdicts = [row[-1] for row in rows if row[-1] != "not valid C"]
    print(f"{len(verdicts)} valid files: {len(verdicts) - verdicts.count('none')} with a worst case, "
          f"{verdicts.count('no larger')} with a leading coefficient no larger than C4B's")
    return 0


if __name__ == "__main__":
    sys.exit(main())
