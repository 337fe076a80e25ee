#!/usr/bin/python3
"""Runs whole projects from their compile databases, and counts the functions and loops that get bounds."""

import argparse
import sys
import time
from collections import Counter
from pathlib import Path

from harness.tables import markdown
from harness.tool import Json, add_tool_option, analyze


def has_bound(bound: Json) -> bool:
    """A case that only says when the cost is nothing is no bound."""
    return bound["expr"] is not None or any(case["expr"] != "0" for case in bound["cases"])


def share(part: int, whole: int) -> str:
    return f"{part} ({100 * part // max(1, whole)}%)"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("databases", nargs="+", type=Path, help="folders that hold compile_commands.json")
    add_tool_option(parser)
    parser.add_argument("--list", action="store_true", help="list the loops that have no bound")
    parser.add_argument("--timeout", type=float, default=20, help="seconds per function")
    options = parser.parse_args()
    rows, unexplained = [], []
    for database in options.databases:
        start = time.monotonic()
        functions = analyze(options.tool, ["-p", database, "--timeout", str(options.timeout)])["functions"]
        seconds = time.monotonic() - start
        loops = [loop for function in functions for loop in function["loops"]]
        unbounded = [function for function in functions if function["peak"]["upper"]["expr"] is None]
        unexplained += [function["name"] for function in unbounded if not function["obstacles"]]
        kinds = Counter(kind for function in unbounded for kind in {item["kind"] for item in function["obstacles"]})
        rows.append([database.resolve().name, len(functions), share(len(functions) - len(unbounded), len(functions)),
                     len(loops), share(sum(has_bound(loop["upper"]) for loop in loops), len(loops)),
                     ", ".join(f"{kind} {count}" for kind, count in kinds.most_common(3)), f"{seconds:.0f}"])
        for loop in loops:
            if options.list and not has_bound(loop["upper"]):
                print(f"{loop['file']}:{loop['line']}")
    print(markdown(["project", "functions", "with a worst case", "loops", "with a bound", "commonest obstacles",
                    "seconds"], rows))
    if unexplained:
        print("neither a worst case nor an obstacle:", ", ".join(unexplained))
    return 1 if unexplained else 0


if __name__ == "__main__":
    sys.exit(main())
