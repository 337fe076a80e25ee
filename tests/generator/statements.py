"""Random statements, one a line."""

from dataclasses import replace

from generator.growth import branching_body
from generator.loops import loop
from generator.scope import Scope, Signature
from generator.traps import construct, has_constructs

DEEPEST = 2


def assignment(scope: Scope) -> str:
    dice, target = scope.dice, scope.target()
    if target is None:
        return scope.tick()
    if dice.chance(0.2, "memory"):
        return dice.choice([f"cells[{scope.variable()} & 7] = {scope.expression()};",
                            f"alias = {dice.choice(scope.pointers['int *'])};",
                            f"box = *{dice.choice(scope.pointers['struct box *'])};"])
    return dice.choice([f"{target}++;", f"{target}--;", f"{target} += {dice.randint(1, 3)};",
                        f"{target} = {scope.expression()};", f"{target} = {scope.expression()};",
                        f"{target} -= {scope.variable()};" if dice.chance(0.7) else f"{target} = nondet();"])


def branch(scope: Scope) -> str:
    inner = scope.nested()
    if scope.dice.chance(0.1):
        return f"switch ({scope.variable()}) {{\ncase 0:\n{scope.tick()}\ncase 2:\n{assignment(scope)}\nbreak;\n" \
               f"default:\n{scope.tick()}\n}}"
    otherwise = f" else {{\n{block(inner)}\n}}" if scope.dice.chance(0.5) else ""
    return f"if ({scope.condition()}) {{\n{block(inner)}\n}}{otherwise}"


def call(scope: Scope) -> str:
    callee, target = scope.dice.choice(scope.callees), scope.target()
    text = f"{callee.name}({', '.join(scope.arguments(callee))});"
    return f"{target} = {text}" if target and scope.dice.chance(0.4) else text


def jump(scope: Scope) -> str:
    ways = [f"return {scope.expression()};", *(["break;", "break;", "continue;"] if scope.is_in_loop else [])]
    if scope.dice.chance(0.4, "aborts"):
        return scope.dice.choice([f"if ({scope.condition()}) abort();", f"assert({scope.condition()});"])
    return f"if ({scope.condition()}) {scope.dice.choice(ways)}"


def probe(scope: Scope) -> str:
    """Marks a value about which an assertion will be planted."""
    a, b = (f"(long long){scope.variable()}" for _ in range(2))
    return "PROBE({});".format(scope.dice.choice([
        a, a, f"{a} - {b}", f"{a} + {b}", f"{a} % 2", f"{a} * {b}", "tickbound_cost()", f"tickbound_cost() - 2 * {a}"]))


def statement(scope: Scope) -> str:
    if scope.depth < DEEPEST and scope.dice.chance(0.2 if scope.depth else 0.3):
        return loop(scope, block)
    if scope.depth <= DEEPEST and has_constructs(scope) and scope.dice.chance(0.35):
        return construct(scope, block)
    weights = {Scope.tick: 5, assignment: 4, jump: 1.5, branch: 2 * (scope.depth <= DEEPEST),
               call: 2 * bool(scope.callees)}
    return scope.dice.choices(list(weights), list(weights.values()))[0](scope)


def block(scope: Scope) -> str:
    lines = [statement(scope) for _ in range(scope.dice.randint(0, 2 if scope.depth <= DEEPEST else 1))]
    if not lines or scope.dice.chance(0.5):
        lines.insert(scope.dice.randint(0, len(lines)), scope.tick())
    if scope.dice.chance(0.3, "probes"):
        lines.insert(scope.dice.randint(0, len(lines)), probe(scope))
    return "\n".join(lines)


def plain_body(scope: Scope, is_entry: bool) -> str:
    parts = [block(scope), loop(scope, block) if not scope.callees or scope.dice.chance(0.5) else scope.tick()]
    if scope.callees and is_entry:
        parts.append(call(scope))
    scope.dice.shuffle(parts)
    if scope.dice.chance(0.9, "probes"):
        parts.append(probe(scope))
    return "\n".join(parts)


def recursive_body(scope: Scope, group: list[Signature]) -> str:
    """Calls functions of `group` once or twice, mostly on a smaller `n`."""
    dice = scope.dice
    if dice.chance(0.35, "growth"):
        return branching_body(scope, group, block)
    inner = replace(scope.nested(), guarded=frozenset("n"))

    def descend() -> str:
        callee = dice.choice(group)
        smaller = dice.choices(["n - 1", "n - 2", "n / 2", scope.expression()], [12, 4, 2, 1])[0]
        text = f"{callee.name}({', '.join([smaller, *scope.arguments(callee)[1:]])});"
        return dice.choice([text, text, f"x = {text}"])

    calls = dice.choices([
        descend(), f"if ({scope.condition()}) {descend()}\nelse {descend()}", f"{descend()}\n{descend()}",
        f"{descend()}\nif (n == {dice.randint(1, 3)}) {descend()}"], [12, 4, 2, 1])[0]
    return f"if (n <= {dice.randint(0, 1)}) {{\n{scope.tick()}\nreturn {scope.expression()};\n}}\n" \
           f"{block(inner)}\n{calls}\n{block(inner)}"
