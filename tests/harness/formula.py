"""The grammar of `expr` and `when`, read independently of the C++ that prints and parses it."""

import math
import operator
import re
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from typing import Any

Number = int | Fraction | float
# An integer, an input's id, or an operation followed by its operands.
Tree = int | str | tuple[Any, ...]
Operations = Mapping[str, Callable[..., Any]]

LEVELS = [["||"], ["&&"], ["<", "<=", ">", ">=", "==", "!="], ["+", "-"], ["*", "/"]]
TOKEN = re.compile(r"[\w$]+|[<>=!]=|&&|\|\||\S")
# A power beyond this is far above any figure that a run can show, and could take long to compute.
LARGEST_EXPONENT = 20_000

# These mean the same on numbers and on a solver's terms.
PLAIN_OPERATIONS: Operations = {
    "+": operator.add, "-": operator.sub, "*": operator.mul, "<": operator.lt, "<=": operator.le,
    ">": operator.gt, ">=": operator.ge, "==": operator.eq, "!=": operator.ne,
}
NUMBERS: Operations = {
    **PLAIN_OPERATIONS,
    "/": lambda a, b: a / (b if isinstance(b, float) else Fraction(b)),
    "&&": operator.and_, "||": operator.or_, "max": max, "min": min, "floor": math.floor, "ceil": math.ceil,
    "pow": lambda a, b: (Fraction(a) if b < 0 else a) ** min(b, LARGEST_EXPONENT),
    "log2": lambda a: math.log2(a) if a > 1 else 0,
    "sqrt": lambda a: math.sqrt(a) if a > 0 else 0,
}


class Parser:
    def __init__(self, text: str) -> None:
        self.text = text
        self.tokens = ["", *reversed(TOKEN.findall(text))]

    def expect(self, token: str) -> None:
        if not self.tokens or self.tokens.pop() != token:
            raise ValueError(f"expected `{token or 'the end'}` in `{self.text}`")

    def chain(self, level: int = 0) -> Tree:
        if level == len(LEVELS):
            return self.operand()
        tree = self.chain(level + 1)
        while self.tokens[-1] in LEVELS[level]:
            tree = (self.tokens.pop(), tree, self.chain(level + 1))
        return tree

    def operand(self) -> Tree:
        token = self.tokens.pop()
        if token == "-":
            return ("-", 0, self.operand())
        if token == "(":
            inner = self.chain()
            self.expect(")")
            return inner
        if not re.fullmatch(r"[\w$]+", token):
            raise ValueError(f"expected an operand before `{token}` in `{self.text}`")
        if self.tokens[-1] != "(":
            return int(token) if token[0].isdigit() else token
        operands: list[Tree] = []
        while self.tokens[-1] == ("," if operands else "("):
            self.tokens.pop()
            operands.append(self.chain())
        self.expect(")")
        return (token, *operands)


@lru_cache(maxsize=4096)
def parse(text: str) -> Tree:
    parser = Parser(text)
    tree = parser.chain()
    parser.expect("")
    return tree


def fold(tree: Tree, values: Mapping[str, Any], operations: Operations) -> Any:
    if isinstance(tree, tuple):
        return operations[tree[0]](*[fold(operand, values, operations) for operand in tree[1:]])
    return values[tree] if isinstance(tree, str) else tree


def evaluate(text: str, values: Mapping[str, int]) -> Any:
    return fold(parse(text), values, NUMBERS)


def best_value(bound: Mapping[str, Any], side: str, values: Mapping[str, int]) -> Number | None:
    """The best of a BOUND's `expr` and the cases that apply."""
    claims = [] if bound["expr"] is None else [bound["expr"]]
    claims += [case["expr"] for case in bound["cases"] if evaluate(case["when"], values)]
    figures: list[Number] = [evaluate(claim, values) for claim in claims]
    if not figures:
        return None
    return min(figures) if side == "upper" else max(figures)


def exceeds(left: Number, right: Number) -> bool:
    """Whether left > right, by more than rounding where a logarithm or a root is involved."""
    is_rounded = isinstance(left, float) or isinstance(right, float)
    return left > right and not (is_rounded and math.isclose(left, right, abs_tol=1e-9))
