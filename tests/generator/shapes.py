"""Programs that grow in one direction each, for measuring how the analysis scales."""

from collections.abc import Callable

PRELUDE = "void tick(int);\nint nondet(void);\n"


def functions(count: int) -> str:
    return PRELUDE + "".join(f"void f{k}(int n) {{\n  for (int i = 0; i < n; i++) tick({k + 1});\n}}\n"
                             for k in range(count))


def length(count: int) -> str:
    steps = "".join(f"  if (nondet()) tick({k % 7 + 1});\n  n += {k % 3};\n" for k in range(count))
    return PRELUDE + f"void f(int n) {{\n{steps}  while (n-- > 0) tick(1);\n}}\n"


def branches(count: int) -> str:
    tests = "".join(f"    if (a[i] > {k}) tick({k % 5 + 1});\n" for k in range(count))
    return PRELUDE + f"void f(const int *a, int n) {{\n  for (int i = 0; i < n; i++) {{\n{tests}  }}\n}}\n"


def chain(count: int) -> str:
    links = "".join(f"void f{k + 1}(int n) {{\n  tick(1);\n  f{k}(n + 1);\n}}\n" for k in range(count))
    return functions(1) + links


def nest(count: int) -> str:
    heads = "".join(f"  for (int i{k} = 0; i{k} < n; i{k}++)\n" for k in range(count))
    return PRELUDE + f"void f(int n) {{\n{heads}    tick(1);\n}}\n"


# Each with the size from which it is grown tenfold.
GROWN: dict[str, tuple[Callable[[int], str], int]] = {
    "functions": (functions, 50), "statements in a function": (length, 50),
    "branches in a loop": (branches, 20), "calls in a chain": (chain, 50)}
FIXED: dict[str, str] = {"40 branches in a loop": branches(40), "8 nested loops": nest(8)}
