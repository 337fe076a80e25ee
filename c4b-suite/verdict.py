"""Decides with Z3 how our worst case stands to C4B's bound, over all values of `int` inputs."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import z3
from harness.formula import PLAIN_OPERATIONS, Operations, fold, parse
from harness.tool import Json

# From best to worst. `unknown`: the solver could not decide.
VERDICTS = ["tighter", "equal", "incomparable", "looser", "unknown"]
# A deterministic limit on one query's work; a few seconds.
SOLVER_BUDGET = 1_000_000


class Undecided(Exception):
    pass


class Ratio(NamedTuple):
    """An integer term over a positive constant. Z3 may not end on a mix of integers and reals."""

    top: Any
    bottom: int = 1


def as_ratio(value: int | Ratio) -> Ratio:
    return Ratio(z3.IntVal(value)) if isinstance(value, int) else value


def over_one_bottom(operation: Callable[[Any, Any], Any]) -> Callable[[Ratio, Ratio], Any]:
    """For an operation that scaling both operands scales or, if it is a comparison, leaves alone."""
    def apply(a: Ratio, b: Ratio) -> Any:
        bottom = math.lcm(a.bottom, b.bottom)
        result = operation(a.top * (bottom // a.bottom), b.top * (bottom // b.bottom))
        return result if z3.is_bool(result) else Ratio(result, bottom)
    return apply


def natural_number(value: Ratio) -> int:
    top = z3.simplify(value.top)
    if value.bottom != 1 or not z3.is_int_value(top) or top.as_long() < 1:
        raise Undecided
    return int(top.as_long())


def product(*factors: Ratio) -> Ratio:
    return Ratio(z3.Product([factor.top for factor in factors]), math.prod(factor.bottom for factor in factors))


def irrational(_: Ratio) -> Ratio:
    raise Undecided


def on_ratios(operation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *operands: operation(*map(as_ratio, operands))


SCALING: Operations = {
    **PLAIN_OPERATIONS, "max": lambda a, b: z3.If(a > b, a, b), "min": lambda a, b: z3.If(a < b, a, b)}
ON_RATIOS: Operations = {
    **{name: over_one_bottom(operation) for name, operation in SCALING.items()},
    "*": product, "/": lambda a, b: Ratio(a.top, a.bottom * natural_number(b)),
    "pow": lambda a, b: product(*[a] * natural_number(b)), "log2": irrational, "sqrt": irrational,
    "floor": lambda a: Ratio(a.top / a.bottom), "ceil": lambda a: Ratio(-(-a.top / a.bottom)),
}
TERMS: Operations = {"&&": z3.And, "||": z3.Or, **{name: on_ratios(operation) for name, operation in ON_RATIOS.items()}}


class Inputs(dict[str, Ratio]):
    """Makes an integer unknown for each id that a formula uses."""

    def __missing__(self, name: str) -> Ratio:
        return self.setdefault(name, Ratio(z3.Int(name)))

    def read(self, condition: str) -> Any:
        return fold(parse(condition), self, TERMS)

    def is_possible(self, *facts: Any) -> bool:
        solver = z3.SimpleSolver()
        solver.set("rlimit", SOLVER_BUDGET)
        solver.add(*facts, *(z3.And(-2**31 <= top, top < 2**31) for top, _ in self.values()))
        answer = solver.check()
        if answer == z3.unknown:
            raise Undecided
        return bool(answer == z3.sat)


def decide(ours: Json, theirs: str | None, precondition: str | None) -> str:
    """A missing bound counts as infinite. Being lower counts only where the program's precondition holds."""
    inputs = Inputs()
    claims = [(case["when"], case["expr"]) for case in ours["cases"]]
    claims += [] if ours["expr"] is None else [("0 == 0", ours["expr"])]

    def standings(relation: str) -> list[Any]:
        """For each claim, that it applies and stands so to C4B's bound."""
        return [inputs.read(when if theirs is None else f"({when}) && {value} {relation} {theirs}")
                for when, value in claims]

    try:
        is_below = any(inputs.is_possible(inputs.read(precondition or "0 == 0"), way) for way in standings("<"))
        is_above = theirs is not None and inputs.is_possible(*map(z3.Not, standings("<=")))
    except Undecided:
        return "unknown"
    if is_above:
        return "incomparable" if is_below else "looser"
    return "tighter" if is_below else "equal"
