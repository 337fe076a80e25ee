"""Constructs that a reader of C easily gets wrong. Each makes a value, on which some cost then depends."""

from collections.abc import Callable

from generator.loops import Filler
from generator.scope import Scope

# Types and helpers that the constructs use.
DECLARATIONS = """\
struct link { struct link *next; };
struct item { int weight; struct link link; int values[2]; int last; };
struct flags { int low : 3; unsigned high : 5; unsigned long wide : 40; };
union word { int whole; short halves[2]; unsigned char bytes[4]; float real; struct flags flags; };
typedef union { int *number; unsigned *natural; } either __attribute__((transparent_union));
typedef short loose_short __attribute__((may_alias));
struct hooks { int (*step)(int); int *target; };
static int step_up(int v) { tick(1); return v % 64 + 1; }
static int step_down(int v) { tick(3); return v % 64 - 1; }
static int step_often(int v) { for (int i = 0; i < v % 8; i++) { tick(1); } return 0; }
static void set_either(either e, int v) { *e.number = v; }
static void run_hooks(const struct hooks *h) { *h->target = h->step(*h->target); }
static void set_weight(struct link *l, int v) {
  ((struct item *)((char *)l - __builtin_offsetof(struct item, link)))->weight = v;
}
static int span(const void *from, const void *to) { return (const char *)to - (const char *)from; }
static int count_to(const int *from, const int *to) {
  int count = 0;
  for (; from != to && count < 9; from++) { count++; }
  return count;
}
__attribute__((no_sanitize("shift-base"))) static int top_byte(unsigned char byte) { return byte << 24; }
"""
STEPS = ["step_up", "step_down", "step_often"]

# Statements, and an `int` expression to read after them. `t` starts each name that they declare.
Construct = tuple[str, str]


def small(scope: Scope) -> str:
    return f"(({scope.expression()}) & {scope.dice.choice([1, 3, 7])})"


def punning(scope: Scope, t: str) -> Construct:
    dice = scope.dice
    parts = ["whole", "halves[0]", "halves[1]", "bytes[0]", "bytes[3]", f"bytes[{scope.variable()} & 3]", "flags.low",
             "flags.high"]
    places = [*(f"{t}.{part}" for part in parts), f"((loose_short *)&{t})[{dice.randint(0, 1)}]",
              f"*(unsigned char *)&{t}.whole"]
    writes = [f"{dice.choice(places)} {dice.choice(['=', '=', '+=', '|='])} {scope.expression()};"
              for _ in range(dice.randint(1, 3))]
    if dice.chance(0.15):
        writes.insert(1, f"{t}.real = {small(scope)};")
    return "\n".join([f"union word {t} = {{.flags = {{0}}}};", *writes]), dice.choice(places)


def copied_bytes(scope: Scope, t: str) -> Construct:
    dice = scope.dice
    size = dice.choice(["1", "4", "8", "12", small(scope)])
    target, source = (f"(char *){t} + {dice.choice([0, 0, 1, 4])}" for _ in range(2))
    change = dice.choice([f"__builtin_memmove({target}, {source}, {size});",
                          f"__builtin_memcpy({target}, &(struct box){{{scope.expression()}, 5, 0}}, {size} & 7);",
                          f"__builtin_memset({target}, {dice.choice([0, 1, 255])}, {size});"])
    return f"int {t}[4] = {{{scope.expression()}, 3, {scope.expression()}}};\n{change}", f"{t}[{dice.randint(0, 2)}]"


def container(scope: Scope, t: str) -> Construct:
    value = scope.expression()
    change = scope.dice.choice([
        f"set_weight(&{t}.link, {value});", f"set_weight({t}.link.next, {value});",
        f"((struct item *)((char *){t}.values - __builtin_offsetof(struct item, values)))->last = {value};",
        f"*(int *)((char *)&{t} + __builtin_offsetof(struct item, values) + 4 * ({scope.variable()} & 1)) = {value};",
        f"*(int *)(((unsigned long)&{t}.last | 1) & ~1ul) = {value};"])
    return (f"struct item {t} = {{2, {{&{t}.link}}, {{1, 4}}, 3}};\n{change}",
            f"{t}.{scope.dice.choice(['weight', 'last', 'values[1]'])}")


def two_pointers(scope: Scope, t: str) -> Construct:
    a, b = small(scope), small(scope)
    return f"int {t}[9] = {{0}};\nstruct item {t}s[8];", scope.dice.choice([
        f"span({t} + {a}, {t} + {b})", f"span(&{t}s[{a}].link, &{t}s[{b}].last)", f"count_to({t}, {t} + {a})",
        f"(int)((short *)({t} + {a}) - (short *){t})", f"count_to({t}, {scope.condition()} ? 0 : {t} + {b})",
        f"3 * ((char *){t} + {a} < (char *)({t} + {b}))", f"count_to({t}s[0].values, {t}s[0].values + 2)"])


def initialiser(scope: Scope, t: str) -> Construct:
    dice, a, b = scope.dice, scope.expression(), scope.expression()
    return f"int {t}c = {small(scope)};\n" + dice.choice([
        f"int {t}[4] = {{[0 ... 2] = {t}c++, [3] = 1}};", f"int {t}[4] = {{[0 ... 3] = {a}, [1] = {b}}};",
        f"int {t}[4] = {{[2] = {a}, [0] = {b}, 5}};", f"int *{t} = (int[4]){{{a}, [3] = {b}}};",
        f"struct box {t}b = {{{a}, {b}}};\n{t}b = (struct box){{{t}b.limit, {t}b.count}};\n"
        f"int {t}[4] = {{{t}b.count, {t}b.limit}};"]), f"({t}[{dice.randint(0, 3)}] + {t}c)"


def unevaluated(scope: Scope, t: str) -> Construct:
    return f"int {t} = {small(scope)} + 1;\n" + scope.dice.choice([
        f"(void)sizeof({t}++);", f"(void)sizeof(char[{t}++]);", f"typedef char {t}r[{t}++];\n{t} += sizeof({t}r);",
        f"char (*{t}p)[++{t}] = 0;\n{t} += sizeof *{t}p;", f"(void)__builtin_constant_p({t}++);",
        f"_Generic({t}++, int: {t} += 2, default: {t} += 5);", f"__typeof__({t}++) {t}u = 1;",
        f"__builtin_choose_expr(sizeof {t} == 4, {t}--, {t}++);", f"{t} = --{t} ?: 6;",
        f"set_either(&{t}, {scope.expression()});"]), t


def bits(scope: Scope, t: str) -> Construct:
    dice, a = scope.dice, scope.expression()
    field = dice.choice(["low", "high", "wide"])
    return f"struct flags {t} = {{{a}, {scope.expression()}, {scope.expression()}}};", dice.choice([
        f"({t}.{field} += {dice.randint(1, 9)})", f"--{t}.{field}", f"{t}.{field}", f"5 * (top_byte({a}) < 0)",
        f"(top_byte({a}) >> 28)"])


def real_number(scope: Scope, t: str) -> Construct:
    dice, a = scope.dice, scope.variable()
    kind = dice.choice(["float", "double"])
    if dice.chance(0.4):
        return f"{kind} {t} = {a} * {dice.choice(['0.5', '1.5', '-0.25'])};", dice.choice([
            f"(int){t}", f"4 * ({t} > {dice.randint(0, 2)})", f"2 * (_Bool){t}", f"3 * !{t}"])
    start, step = dice.choice(["0", "0.5", "-1"]), dice.choice(["0.1", "0.1f", "0.25", "0.3", "1"])
    limit = dice.choice(["1", "1.0f", "0.9", "3", f"({a} & 3)"])
    meddling = dice.choice(["", "", f"if ({scope.condition()}) {t}x += {step};", f"if ({t} == 2) {t}x = {start};"])
    return (f"int {t} = 0;\nfor ({kind} {t}x = {start}; {t}x {dice.choice(['<', '<='])} {limit}; {t}x += {step}) {{\n"
            f"{t}++;\n{meddling}\n{scope.tick()}\n}}", t)


def function_pointer(scope: Scope, t: str) -> Construct:
    dice, a = scope.dice, scope.expression()
    f, g, h = (dice.choice(STEPS) for _ in range(3))
    return dice.choice([
        f"int (*{t}f)(int) = {scope.condition()} ? {f} : {g};\nint {t} = {t}f({a});",
        f"int (*{t}f)(int) = {f};\nif ({scope.condition()}) {t}f = {g};\nint {t} = (*{t}f)({a});",
        f"static int (*const {t}f[2])(int) = {{{f}, {g}}};\nint {t} = {t}f[{scope.variable()} & 1]({a});",
        f"int (*{t}f[2])(int) = {{{f}, {g}}};\n{t}f[{scope.variable()} & 1] = {h};\nint {t} = {t}f[0]({a});",
        f"int {t} = {a};\nstruct hooks {t}h = {{{f}, &{t}}};\nrun_hooks(&{t}h);\n{t}h.step = {g};\nrun_hooks(&{t}h);",
        f"void *{t}f = (void *){f};\nint {t} = ((int (*)(int)){t}f)({a});"]), t


CONSTRUCTS: list[tuple[Callable[[Scope, str], Construct], str]] = [
    (punning, "traps"), (copied_bytes, "library"), (container, "traps"), (two_pointers, "traps"),
    (initialiser, "traps"), (unevaluated, "traps"), (bits, "traps"), (real_number, "floats"),
    (function_pointer, "callbacks")]


def has_constructs(scope: Scope) -> bool:
    return any(feature in scope.dice.features for _, feature in CONSTRUCTS)


def construct(scope: Scope, fill: Filler) -> str:
    dice, t = scope.dice, scope.dice.fresh("t")
    statements, value = dice.choice([make for make, feature in CONSTRUCTS if feature in dice.features])(scope, t)
    target, inner = scope.target(), scope.nested().nested()
    uses = [f"if ({t}v > 0) tick({t}v);", f"for (int {t}i = 0; {t}i < {t}v % 32; {t}i++) {{\n{scope.tick()}\n}}",
            f"if ({t}v {dice.choice(['==', '>', '<'])} {dice.randint(0, 4)}) {{\n{fill(inner)}\n}}",
            *([f"{target} = {t}v;"] if target else []), *([f"PROBE({t}v);"] * 3 if "probes" in dice.features else [])]
    return f"{{\n{statements}\nint {t}v = {value};\n{dice.choice(uses)}\n}}"
