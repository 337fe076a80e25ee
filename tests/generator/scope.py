"""The variables that a statement may use, and random expressions over them."""

import random
from dataclasses import dataclass, field, replace

FEATURES = ("loops", "calls", "recursion", "releases", "aborts", "amortised", "phased", "narrow", "memory",
            "growth", "traps", "library", "floats", "callbacks", "idioms", "linked")
NARROW_TYPES = ["unsigned", "unsigned", "unsigned char", "signed char", "short", "unsigned short",
                "unsigned long", "long", "_Bool"]


class Dice(random.Random):
    """The random choices of one program."""

    def __init__(self, seed: int, features: frozenset[str]) -> None:
        super().__init__(seed)
        self.features = features
        self.names = 0

    def chance(self, probability: float, feature: str | None = None) -> bool:
        return (feature is None or feature in self.features) and self.random() < probability

    def fresh(self, stem: str) -> str:
        self.names += 1
        return f"{stem}{self.names}"

    def integer_type(self) -> str:
        return self.choice(NARROW_TYPES) if self.chance(0.3, "narrow") else "int"


@dataclass(frozen=True)
class Signature:
    name: str
    # Each parameter's name and type.
    parameters: dict[str, str]

    def header(self) -> str:
        return f"int {self.name}({', '.join(f'{kind} {name}' for name, kind in self.parameters.items())})"


@dataclass(frozen=True)
class Scope:
    dice: Dice
    # Integer lvalues and their types.
    variables: dict[str, str]
    # Pointer values, by their type.
    pointers: dict[str, list[str]] = field(default_factory=dict)
    callees: tuple[Signature, ...] = ()
    # What the enclosing loops count with, and statements seldom write.
    guarded: frozenset[str] = frozenset()
    depth: int = 0
    is_in_loop: bool = False

    def nested(self) -> "Scope":
        return replace(self, depth=self.depth + 1)

    def in_loop(self, *guarded: str, **declared: str) -> "Scope":
        """`guarded` are expressions whose variables the body should leave alone."""
        variables = self.variables | declared
        kept = {name for name in variables if any(name in text for text in [*guarded, *declared])}
        return replace(self.nested(), variables=variables, guarded=self.guarded | kept, is_in_loop=True)

    def variable(self) -> str:
        return self.dice.choice(list(self.variables))

    def target(self) -> str | None:
        free = [name for name in self.variables if name not in self.guarded or self.dice.chance(0.04)]
        return self.dice.choice(free) if free else None

    def expression(self) -> str:
        dice, a, b = self.dice, self.variable(), self.variable()
        k = dice.randint(1, 4)
        if dice.chance(0.12, "narrow"):
            return dice.choice([f"({dice.choice(NARROW_TYPES)})({a} - {k})", f"({a} & {2**k - 1})", f"({a} >> 1)",
                                f"({a} + 1u)", f"(unsigned char)({a} + 250)", f"(~{a} & 7)", f"({a} | 1)"])
        if dice.chance(0.08):
            return dice.choice([f"{a} / {k + 1}", f"{a} % {k + 1}", f"{a} * {b}", f"({a} < {b} ? {a} : {b})",
                                f"-{a}", f"({a} > {b})"])
        return dice.choice([a, a, a, a, str(dice.randint(0, 6)), f"{a} + {k}", f"{a} - {k}", f"{a} + {b}",
                            f"{a} - {b}", f"2 * {a}"])

    def condition(self) -> str:
        dice = self.dice
        if dice.chance(0.3):
            return "nondet()"
        if dice.chance(0.15):
            return f"({self.condition()} {dice.choice(['&&', '||'])} {self.condition()})"
        relation = dice.choice(["<", "<=", ">", ">=", "<", ">", "==", "!="])
        return f"{self.variable()} {relation} {dice.choice([self.expression(), str(dice.randint(-1, 4))])}"

    def tick(self) -> str:
        if self.dice.chance(0.2, "releases"):
            return f"tick({-self.dice.randint(1, 4)});"
        if self.dice.chance(0.07):
            amount = self.variable()
            return f"tick({amount});" if "releases" in self.dice.features else f"if ({amount} > 0) tick({amount});"
        return f"tick({self.dice.randint(1, 5)});"

    def arguments(self, callee: Signature) -> list[str]:
        return [self.dice.choice(self.pointers[kind]) if kind.endswith("*") else self.expression()
                for kind in callee.parameters.values()]
