"""Decides with Z3 how our worst case stands to C4B's bound, over all values of `int` inputs."""

import functools
from collections.abc import Callable
from typing import Any

import z3
from harness.formula import PLAIN_OPERATIONS, Operations, fold, parse
from harness.tool import Json

# From best to worst. `unknown`: the solver could not decide.
VERDICTS = ["tighter", "equal", "incomparable", "looser", "unknown"]
# A deterministic limit on one query's work.
SOLVER_BUDGET = 50_000_000


class Undecided(Exception):
    pass


def as_term(value: Any) -> Any:
    return z3.RealVal(value) if isinstance(value, int) else value


def on_terms(operation: Callable[..., Any]) -> Callable[..., Any]:
    return lambda *operands: operation(*map(as_term, operands))


def power(base: Any, exponent: Any) -> Any:
    if not isinstance(exponent, int):
        raise Undecided
    return functools.reduce(lambda product, _: product * base, range(exponent), z3.RealVal(1))


def irrational(_: Any) -> Any:
    raise Undecided


TERMS: Operations = {"pow": power, **{name: on_terms(operation) for name, operation in {
    **PLAIN_OPERATIONS,
    "/": lambda a, b: a / b, "&&": z3.And, "||": z3.Or, "log2": irrational, "sqrt": irrational,
    "max": lambda a, b: z3.If(a > b, a, b), "min": lambda a, b: z3.If(a < b, a, b),
    "floor": lambda a: z3.ToReal(z3.ToInt(a)), "ceil": lambda a: -z3.ToReal(z3.ToInt(-a))}.items()}}


class Inputs(dict[str, Any]):
    """Makes an integer unknown for each id that a formula uses."""

    def __missing__(self, name: str) -> Any:
        return self.setdefault(name, z3.ToReal(z3.Int(name)))

    def read(self, text: str) -> Any:
        return as_term(fold(parse(text), self, TERMS))

    def is_possible(self, *facts: Any) -> bool:
        solver = z3.Solver()
        solver.set("rlimit", SOLVER_BUDGET)
        solver.add(*facts, *(z3.And(-2**31 <= value, value < 2**31) for value in self.values()))
        answer = solver.check()
        if answer == z3.unknown:
            raise Undecided
        return bool(answer == z3.sat)


def decide(ours: Json, theirs: str | None, precondition: str | None) -> str:
    """A missing bound counts as infinite. Being lower counts only where the program's precondition holds."""
    inputs = Inputs()
    try:
        claims = [(inputs.read(case["when"]), inputs.read(case["expr"])) for case in ours["cases"]]
        claims += [] if ours["expr"] is None else [(True, inputs.read(ours["expr"]))]
        limit = None if theirs is None else inputs.read(theirs)
        below = z3.Or([z3.And(when, limit is None or value < limit) for when, value in claims])
        is_below = inputs.is_possible(inputs.read(precondition or "0 == 0"), below)
        is_above = limit is not None and inputs.is_possible(
            *(z3.Implies(when, value > limit) for when, value in claims))
    except Undecided:
        return "unknown"
    if is_above:
        return "incomparable" if is_below else "looser"
    return "tighter" if is_below else "equal"
