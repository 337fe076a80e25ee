"""A function's bounds depend on it and on what it reaches; large cycles of calls; work on demand."""

import json

from support import ToolTest

SHARED = """int total, spare;
int nondet(void);
int sum(int n) {
  int s = 0;
  for (int i = 0; i < n; i++) { s += i; total++; spare = spare * 31 + i; }
  return s;
}
void plain(int n) { sum(n); }
"""
CALLERS = """extern int total;
int sum(int);
void by_result(int n) { for (int i = sum(n); i > 0; i--) {} }
void by_global(int n) { total = 0; sum(n); while (total > 0) total--; }
"""


def cycle(count, body, declarations=""):
    """Functions f0, f1, ... of an integer n. `body` gets the number of one, and the name of the next."""
    return (declarations + "".join(f"void f{k}(int n);\n" for k in range(count))
            + "".join(f"void f{k}(int n) {{ {body(k, f'f{(k + 1) % count}')} }}\n" for k in range(count)))


class Modular(ToolTest):
    def functions(self, *arguments):
        return {function["name"]: function for function in self.json(*arguments)["functions"]}

    def worst(self, source, name, *arguments):
        return self.functions(self.write("a.c", source), "--function", name, *arguments)[name]["peak"]["upper"]


class Independence(Modular):
    def test_callers_and_the_order_of_files_change_no_entry(self):
        files = [self.write("a.c", SHARED), self.write("b.c", CALLERS)]
        whole = self.functions(*files)
        self.assertEqual(whole["by_global"]["peak"]["upper"]["expr"], "2*max(0, n) + 1")
        self.assertEqual(whole["by_result"]["peak"]["upper"]["degree"], 2)
        self.assertEqual(self.functions(*reversed(files)), whole)
        self.assertEqual(self.functions("a.c"), {name: whole[name] for name in ["sum", "plain"]})
        for name, entry in whole.items():
            self.assertEqual(self.functions(*files, "--function", name), {name: entry})

    def test_a_parameter_named_like_a_temporary_keeps_its_name(self):
        self.assertEqual(self.worst("void f(int t) { while (t > 0) t--; }", "f")["expr"], "max(0, t)")

    def test_only_what_is_reached_is_analysed(self):
        log = self.tool(self.write("a.c", SHARED), self.write("b.c", CALLERS), "--function", "plain", "--trace").stderr
        self.assertEqual((log.count("summary of"), "by_" in log), (2, False))


class Cycles(Modular):
    def test_a_ring_of_twenty_is_solved(self):
        source = cycle(20, lambda k, following: f"if (n > 0) {following}(n - 1);")
        self.assertEqual(self.worst(source, "f7")["expr"], "max(0, n)")

    def test_a_dispatcher_with_its_handlers_is_solved(self):
        cases = "".join(f"case {k}: f{k}(n - 1); break; " for k in range(1, 16))
        source = cycle(16, lambda k, _: "f0(n);" if k else f"if (n > 0) switch (nondet()) {{ {cases}}}",
                       "int nondet(void);\n")
        self.assertEqual(self.worst(source, "f0")["expr"], "2*max(0, n)")

    def test_the_members_of_a_broken_cycle_keep_the_paths_that_leave_it(self):
        source = cycle(70, lambda k, following: f"tick(2); if (n > 0) {following}(n - 1);")
        entry = self.functions(self.write("a.c", source))["f7"]
        self.assertIsNone(entry["peak"]["upper"]["expr"])
        self.assertIn(("n <= 0", "2"), [(case["when"], case["expr"]) for case in entry["peak"]["upper"]["cases"]][:1])
        self.assertEqual(entry["obstacles"][0]["kind"], "recursion")

    def test_a_broken_cycle_that_costs_nothing_still_writes(self):
        source = cycle(70, lambda k, following: f"if (n > 0) {following}(n - 1);" + (" level++;" if k == 30 else ""),
                       "static int level;\n") + "void top(int n) { level = 0; f1(n); tick(level); }\n"
        self.assertEqual(self.worst(source, "f1")["expr"], "0")
        self.assertIsNone(self.worst(source, "top")["expr"])

    def test_a_hub_writes_through_its_arguments(self):
        source = ("".join(f"void f{k}(int* p, int n);\n" for k in range(70))
                  + "".join(f"void f{k}(int* p, int n) {{ {'++*p;' if k == 30 else ''} "
                            f"if (n > 0) f{(k + 1) % 70}(p, n - 1); }}\n" for k in range(70))
                  + "void top(int n) { int x = 0; f0(&x, n); tick(x); }\n"
                  + "void aside(int n) { int x = 0, y = 3; f0(&x, n); tick(y); }\n")
        self.assertIsNone(self.worst(source, "top")["expr"])
        self.assertEqual(self.worst(source, "aside")["expr"], "3")

    def test_figures_in_context_count_the_calls_behind_a_broken_cycle(self):
        source = cycle(70, lambda k, following: f"if (n < 500) {following}(n + 1);" + (" scan(n);" if k == 3 else ""),
                       "static void scan(int n) { for (int i = 0; i < n; i++) {} }\n")
        source += "int main(void) { f1(0); }\n"
        loop = self.functions(self.write("a.c", source), "--entry", "main")["scan"]["loops"][0]
        self.assertIn(loop["in_context"], (None, 492))


class WorkLimit(Modular):
    def test_past_it_a_function_knows_less_and_says_so(self):
        # Each round of the loop takes the address one variable further, and the analysis one more pass.
        count = 4000
        source = ("int nondet(void);\nvoid relay(int n) {\n  int x = 1, y = 1;\n"
                  + "".join(f"  int* p{k} = &y;\n" for k in range(count)) + f"  p{count - 1} = &x;\n"
                  + "  while (nondet()) {\n" + "".join(f"    p{k} = p{k + 1};\n" for k in range(count - 1))
                  + "  }\n  *p0 = 9;\n  tick(n > 0 ? x : 2);\n}\nvoid idle(void) { relay(0); }\n")
        result = self.tool(self.write("a.c", source), "--format", "json")
        self.assertIn("the analysis of pointers in `relay` met its work limit", result.stderr)
        functions = {function["name"]: function for function in json.loads(result.stdout)["functions"]}
        self.assertIsNone(functions["relay"]["peak"]["upper"]["expr"])
        self.assertIn("pointer-limit", [obstacle["kind"] for obstacle in functions["relay"]["obstacles"]])
        self.assertEqual(functions["idle"]["peak"]["upper"]["expr"], "2")
