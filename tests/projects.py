#!/usr/bin/python3
"""Runs whole projects from their compile databases, and counts the functions and loops that get bounds."""

import argparse
import re
import sys
import time
from collections import Counter
from pathlib import Path

from harness.tables import markdown
from harness.tool import Json, add_tool_option, analyze


# A constant from here on comes from the width of a type, and tells the user nothing.
TYPE_WIDTH = 2**31 - 1024


def is_telling(expr: str | None) -> bool:
    return expr is not None and all(int(number) < TYPE_WIDTH for number in re.findall(r"\b\d+\b", expr))


def has_bound(bound: Json) -> bool:
    """A case that only says when the loop does not run is no bound."""
    return is_telling(bound["expr"]) or any(case["expr"] != "0" and is_telling(case["expr"]) for case in bound["cases"])


def cause_of(function: Json, loop: Json) -> str:
    return next((item["message"] for item in function["obstacles"]
                 if (item["file"], item["line"]) == (loop["file"], loop["line"])), loop["upper"]["text"] or "")


def share(part: int, whole: int) -> str:
    return f"{part} ({100 * part // max(1, whole)}%)"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("databases", nargs="+", type=Path, help="folders that hold compile_commands.json")
    add_tool_option(parser)
    parser.add_argument("--list", action="store_true", help="list the loops that have no bound")
    parser.add_argument("--timeout", help="seconds per function (default: none)")
    parser.add_argument("-j", "--jobs", default="1", help="worker processes (default: 1)")
    options = parser.parse_args()
    limits = ["-j", options.jobs, *(["--timeout", options.timeout] if options.timeout else [])]
    rows, unexplained = [], []
    for database in options.databases:
        start = time.monotonic()
        functions = analyze(options.tool, ["-p", database, *limits])["functions"]
        seconds = time.monotonic() - start
        loops = [loop for function in functions for loop in function["loops"]]
        unbounded = [function for function in functions if function["peak"]["upper"]["expr"] is None]
        unexplained += [function["name"] for function in unbounded if not function["obstacles"]]
        kinds = Counter(kind for function in unbounded for kind in {item["kind"] for item in function["obstacles"]})
        del kinds["callee"]  # It names no cause: it points to the obstacles of another function.
        rows.append([database.resolve().name, len(functions), share(len(functions) - len(unbounded), len(functions)),
                     len(loops), share(sum(has_bound(loop["upper"]) for loop in loops), len(loops)),
                     ", ".join(f"{kind} {count}" for kind, count in kinds.most_common(3)), f"{seconds:.0f}"])
        for function in functions if options.list else []:
            for loop in function["loops"]:
                if not has_bound(loop["upper"]):
                    print(f"{loop['file']}:{loop['line']}: {cause_of(function, loop)}")
    print(markdown(["project", "functions", "with a worst case", "loops", "with a bound", "commonest obstacles",
                    "seconds"], rows))
    if unexplained:
        print("neither a worst case nor an obstacle:", ", ".join(unexplained))
    return 1 if unexplained else 0


if __name__ == "__main__":
    sys.exit(main())
