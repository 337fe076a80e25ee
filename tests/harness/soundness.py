"""Holds a function's reported bounds against its native runs."""

import re
from collections.abc import Iterator, Sequence

from harness.formula import best_value, exceeds
from harness.native import Observation
from harness.tool import Json


def turns_seen(function: Json, seen: Observation) -> dict[str, int]:
    """Values for the unknowns that count the turns of loops."""
    unknowns = function.get("unknowns", [])
    if any(unknown["kind"] != "turns" for unknown in unknowns):
        return {}
    places = {unknown["id"]: (unknown["line"], unknown.get("column", 0)) for unknown in unknowns}
    return {name: seen.turns[place] for name, place in places.items() if place in seen.turns}


def claims(function: Json, seen: Observation) -> Iterator[tuple[str, Json, str, int]]:
    """Each bound that the observation can test: its name, the bound, its side and the figure seen."""
    for (measure, side), figure in seen.costs.items():
        yield f"{measure}.{side}", function[measure][side], side, figure
    known = turns_seen(function, seen)
    unseen = {unknown["id"] for unknown in function.get("unknowns", [])} - known.keys()
    for key in ["headline", "open"] if ("peak", "upper") in seen.costs else []:
        answer = function["peak"]["upper"].get(key)
        if answer and not unseen & set(re.findall(r"\w+", answer["expr"])):
            claim = {"expr": None, "cases": [answer | {"when": answer.get("when") or "0 == 0"}]}
            yield f"the {key} bound", claim, "upper", seen.costs["peak", "upper"]
    for ((line, column), side), figure in seen.loops.items():
        for loop in function["loops"]:
            if loop["line"] == line and loop.get("column", column) == column:
                yield f"{side} of the loop at line {line}", loop[side], side, figure


def false_bounds(function: Json, observations: Sequence[Observation]) -> list[str]:
    """One message for each bound that a run breaks."""
    messages: dict[str, str] = {}
    for seen in observations:
        if function["never_returns"] and ("final", "upper") in seen.costs:
            messages.setdefault("never_returns", f"never_returns is true, but a run from {seen.point} returns")
        values = seen.inputs | turns_seen(function, seen)
        for name, bound, side, figure in claims(function, seen):
            claimed = best_value(bound, side, values)
            if claimed is not None and (exceeds(figure, claimed) if side == "upper" else exceeds(claimed, figure)):
                messages.setdefault(name, f"{name} is {claimed} at {seen.inputs}, but a run from {seen.point} "
                                          f"shows {figure}; the bound is {describe(bound)}")
    return list(messages.values())


def describe(bound: Json) -> str:
    return "; ".join([str(bound["expr"]), *(f"{case['expr']} when {case['when']}" for case in bound["cases"])])
