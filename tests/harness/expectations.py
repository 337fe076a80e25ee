"""Checks the `// expect:` lines of a test program against a report's entry."""

import re
from collections.abc import Sequence

from harness.formula import best_value, evaluate, exceeds
from harness.native import Point
from harness.soundness import describe
from harness.tool import Json

ALIASES = {"worst": "peak.upper", "best": "final.lower"}
CLAIM = re.compile(r"(?P<subject>\S+) (?:none|(?P<relation>[<>=]=) (?P<wanted>.+?)(?: when (?P<when>.+))?)")
REMARK = re.compile(r"(obstacle|assumption) (.+)")
# Scales the grid, so that a bound which is only good for small inputs fails.
FAR = 1009


def with_far_points(function: Json, points: Sequence[Point]) -> list[Point]:
    """The points and their multiples, as far as they give each input a value of its type."""
    both = [*points, *({name: value * FAR for name, value in point.items()} for point in points)]
    return [point for point in both if all(
        item["id"] in point and int(item.get("min", point[item["id"]])) <= point[item["id"]]
        <= int(item.get("max", point[item["id"]])) for item in function["inputs"])]


def look_up(function: Json, subject: str) -> Json:
    """The BOUND that a subject such as `loop2.upper` names; a figure in context becomes a constant one."""
    owner, _, name = ALIASES.get(subject, subject).rpartition(".")
    loop = re.fullmatch(r"loop(\d+)", owner)
    holder = function["loops"][int(loop[1]) - 1] if loop else function[owner] if owner else function
    if name == "in_context":
        return {"expr": None if holder[name] is None else str(holder[name]), "cases": []}
    bound: Json = holder[name]
    return bound


def claim_fault(function: Json, claim: re.Match[str], points: Sequence[Point]) -> str | None:
    bound = look_up(function, claim["subject"])
    if not claim["relation"]:
        return None if bound["expr"] is None else f"got {bound['expr']}"
    if not claim["when"] and bound["expr"] is None:
        return f"got no bound for all inputs: {describe(bound)}"
    side = "lower" if claim["subject"].endswith(("lower", "best")) else "upper"
    tested = [point for point in with_far_points(function, points) if evaluate(claim["when"] or "1", point)]
    for point in tested:
        got, wanted = best_value(bound, side, point), evaluate(claim["wanted"], point)
        if (got is None or (claim["relation"] != ">=" and exceeds(got, wanted))
                or (claim["relation"] != "<=" and exceeds(wanted, got))):
            return f"got {got} for {wanted} at {point}: {describe(bound)}"
    return None if tested else "no point of the grid tests it"


def fault(function: Json, expectation: str, points: Sequence[Point]) -> str | None:
    """How the entry fails the expectation, if it does."""
    if remark := REMARK.fullmatch(expectation):
        texts = [f"{item['kind']}: {item['message']}" for item in function[remark[1] + "s"]]
        return None if any(remark[2] in text for text in texts) else f"got {texts}"
    if expectation == "never returns":
        return None if function["never_returns"] else "that was not proved"
    claim = CLAIM.fullmatch(expectation)
    if not claim:
        return "this is no expectation; see docs/testing.md"
    try:
        return claim_fault(function, claim, points)
    except (KeyError, IndexError) as error:
        return f"the report or the grid lacks something that it names ({error})"
