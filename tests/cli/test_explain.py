"""Shares, the leading term, and the line that diff and a budget blame."""

import json
import subprocess

import jsonschema
from support import ENDLESS, LINEAR, QUADRATIC, ROOT, ToolTest

NESTED = """static void row(int width) {
  for (int j = 0; j < width; j++) {}
}
void draw(int n, int m) {
  for (int k = 0; k < 500; k++) {}
  for (int i = 0; i < n; i++)
    row(2 * m);
}
"""
SHOUT = """#include <string.h>
void shout(const char *text, char *out) {{
  size_t size = strlen(text);
  for (size_t k = 0;
       k < {}; k++)
    out[k] = text[k];
}}
"""
# Each `tick` is on a line of its own, and control takes unusual ways between them.
WINDING = """void tick(long);
static void pay(int k) {
  do
    tick(2);
  while (--k > 0);
}
void f(int n, int m) {
  if (n > 3) goto inside;
  for (int i = 0; i < 3; i++) {
  inside:
    tick(1);
    if (n > 3) break;
  }
  for (int i = 0;
       tick(3),
       i < n; i++) {
    if (i == m) {
      tick(5);
      continue;
    }
    pay(m);
  }
}
"""
COUNTER = """#include <stdio.h>
#include <stdlib.h>
void f(int, int);
void spend(long amount, int line) { printf("%d %ld\\n", line, amount); }
int main(int count, char **words) { f(atoi(words[1]), atoi(words[2])); }
"""


class Explain(ToolTest):
    def explanation(self, name, source, *arguments):
        return self.json("explain", name, self.write("a.c", source), *arguments)["functions"][0]["explanation"]

    def test_the_tree_enters_callees_with_their_arguments(self):
        shares = self.explanation("draw", NESTED, "--at", "n=10,m=4")["shares"]
        self.assertEqual([(share["depth"], share["line"], share["value"]) for share in shares],
                         [(0, 6, 100), (1, 7, 90), (2, 2, 80), (0, 5, 500)])

    def test_no_run_spends_more_on_a_line_than_its_share(self):
        self.write("native.c", WINDING.replace("void tick(long);", "#define tick(k) spend(k, __LINE__)") + COUNTER)
        subprocess.run(["gcc", "-w", "native.c", "-o", "native"], cwd=self.folder, check=True)
        self.write("stored.json", self.tool("explain", "f", self.write("a.c", WINDING), "--format", "json").stdout)
        for n, m in [(-1, 0), (2, 1), (5, 3), (6, -2)]:
            report = self.json("report", "stored.json", "--at", f"n={n},m={m}")
            shares = {share["line"]: share["value"] for share in report["functions"][0]["explanation"]["shares"]
                      if share.get("name") == "tick"}
            for row in subprocess.check_output(["./native", str(n), str(m)], cwd=self.folder).splitlines():
                line, amount = map(int, row.split())
                shares[line] -= amount
            self.assertEqual({line: left >= 0 for line, left in shares.items()}, dict.fromkeys([4, 11, 15, 18], True))

    def test_no_figure_exceeds_the_worst_case(self):
        source = "int more(void);\nvoid f(int n, int i) {\n  while (i++ < n)\n    while (i < n && more()) i++;\n}"
        (function,) = self.json("explain", "f", self.write("a.c", source), "--at", "n=100,i=0")["functions"]
        self.assertEqual(function["explanation"]["shares"][0]["value"], function["peak"]["upper"]["value"])

    def test_text_quotes_the_lines_of_the_leading_term(self):
        text = self.tool("explain", "draw", self.write("a.c", NESTED), "--at", "n=10,m=4").stdout
        self.assertRegex(text, r"leading term\n +a\.c:6: the loop\n.*\n +a\.c:7: the call of `row`\n.*\n"
                               r" +a\.c:2: the loop\n +2 \|   for \(int j")
        self.assertIn("each is an upper bound", text)

    def test_the_example_in_the_manual(self):
        self.write("roster.c", (ROOT / "examples" / "roster" / "roster.c").read_text())
        self.assertIn(self.tool("explain", "sort_ids", "roster.c", "--at", "count=1000").stdout,
                      (ROOT / "docs" / "explain.md").read_text())

    def test_text_says_what_it_leaves_out(self):
        source = "void g(void);\nvoid f(void) {\n" + "g();\n" * 9 + "}"
        self.assertIn("and 3 lesser parts", self.tool("explain", "f", self.write("a.c", source)).stdout)

    def test_a_constant_argument_moves_the_leading_term(self):
        source = ("void g(int a, int b) {\n  for (int i = 0; i < a; i++) {}\n"
                  "  for (int i = 0; i < b; i++) for (int j = 0; j < b; j++) {}\n}\nvoid f(int n) { g(n, 3); }")
        self.assertEqual([part["line"] for part in self.explanation("f", source)["leading"]], [5, 2])

    def test_a_recursion_is_named_and_not_entered(self):
        source = "int depth(int n) {\n  if (n <= 0) return 0;\n  return depth(n - 1) + 1;\n}"
        leading = self.explanation("depth", source, "--metric", "stack")["leading"]
        self.assertEqual([(part["kind"], part["line"]) for part in leading], [("recursion", 3)])

    def test_folded_stacks(self):
        command = ["explain", "draw", self.write("a.c", NESTED), "--format", "folded"]
        self.assertEqual(self.tool(*command, "--at", "n=10,m=4").stdout.splitlines(), [
            "draw;loop a.c:6 10", "draw;loop a.c:6;row a.c:7 10", "draw;loop a.c:6;row a.c:7;loop a.c:2 80",
            "draw;loop a.c:5 500"])
        self.assert_refused([*command, "--at", "n=10"], "give --at a value for `m`")

    def test_bad_usage(self):
        self.assert_refused(["explain"], "FUNCTION")
        self.assert_refused(["explain", "f"], "no input")
        self.assertIn("no function `f`", self.tool("explain", "f", self.write("a.c", LINEAR), status=2).stderr)

    def test_a_report_keeps_it_and_a_damaged_one_is_refused(self):
        stored = self.json("explain", "serve", self.write("a.c", ENDLESS), "--at", "turns(a.c:3)=4")
        jsonschema.validate(stored, json.loads((ROOT / "docs" / "report.schema.json").read_text()))
        self.assertEqual(self.json("report", self.write("a.json", json.dumps(stored))), stored)
        stored["functions"][0]["explanation"]["shares"][1]["depth"] = 5
        self.assert_refused(["report", self.write("a.json", json.dumps(stored))], "depth` skips a level")


class Blame(ToolTest):
    def blame(self, old, new, *arguments):
        for name, source in [("old.json", old), ("new.json", new)]:
            self.tool(self.write("a.c", source), *arguments, "--format", "json", "-o", name)
        changes = self.json("diff", "old.json", "new.json", status=1)["changes"]
        return {change["name"]: [part["line"] for part in change["blame"]] for change in changes}

    def test_a_call_in_a_loops_condition(self):
        self.assertEqual(self.blame(SHOUT.format("size"), SHOUT.format("strlen(text)"), "--metric", "work"),
                         {"shout": [4, 5]})
        for form in ["text", "markdown"]:
            self.assertRegex(self.tool("diff", "old.json", "new.json", "--format", form, status=1).stdout,
                             r"a\.c:5: the call of `strlen`|the call of `strlen` at a\.c:5")

    def test_a_new_lesser_loop_is_blamed_and_not_the_shifted_leading_one(self):
        new = "\n" + QUADRATIC.replace("{\n", "{\n  for (int k = 0; k < n; k++) {}\n", 1)
        self.assertEqual(self.blame(QUADRATIC, new), {"scan": [3]})

    def test_it_enters_a_callee_only_if_that_rose(self):
        top = "void top(int n) {{\n  scan(n);\n  {}\n}}\n"
        self.assertEqual(self.blame(LINEAR + top.format(""), QUADRATIC + top.format(""))["top"], [6, 2, 3])
        self.assertEqual(self.blame(LINEAR + top.format(""), LINEAR + top.format("scan(n);")), {"top": [6], "scan": []})

    def test_a_broken_budget_names_the_line(self):
        self.write(".tickbound", "budgets: [{function: draw, growth: O(n)}]")
        self.assertIn("the call of `row` at a.c:7, and within it the loop at a.c:2",
                      self.tool(self.write("a.c", NESTED), "--function", "draw", status=1).stdout)
        self.tool("explain", "draw", "a.c")


class Init(ToolTest):
    SOURCE = (SHOUT + "void each(int n, void (*visit)(void)) {{ while (n-- > 0) visit(); }}\nvoid idle(void) {{}}\n"
              "void halve(unsigned n) {{ while (n) n /= 2; }}\n"
              "void twice(int n) {{ if (n > 0) twice(n - 1), twice(n - 1); }}\n")

    def test_the_budgets_hold_today_and_catch_a_new_order(self):
        self.tool("init", self.write("a.c", self.SOURCE.format("size")))
        settings = (self.folder / ".tickbound").read_text()
        for growth in ["O(1)", "O(log n)", "O(n)", "O(2^n)"]:
            self.assertIn(f"growth: {growth}\n", settings)
        self.assertEqual(self.tool("a.c", "--metric", "work").stderr, "")
        self.write("a.c", self.SOURCE.format("strlen(text)"))
        self.assertIn("the call of `strlen` at a.c:5", self.tool("a.c", "--metric", "work", status=1).stdout)

    def test_a_suggestion_can_be_pasted(self):
        settings = self.tool("init", self.write("a.c", self.SOURCE.format("size")), "-o", "-").stdout
        head, suggestions = settings.split("remove the `#`.")
        self.write(".tickbound", head + suggestions.replace("# ", "").replace("TARGET", "idle"))
        self.assertIn("each  O(n)", self.tool("a.c", "--metric", "work").stdout)

    def test_functions_of_one_name_share_the_higher_budget(self):
        self.tool("init", self.write("a.c", QUADRATIC), self.write("b.c", LINEAR))
        self.assertEqual(self.tool("a.c", "b.c", "--metric", "work").stdout.count("within O(n^2)"), 2)

    def test_with_no_closed_bound_the_file_is_still_valid(self):
        self.tool("init", self.write("a.c", ENDLESS))
        self.assertEqual(self.tool("a.c").stderr, "")

    def test_it_writes_nothing_on_a_fault(self):
        self.assert_refused(["init", self.write("a.c", LINEAR), self.write("bad.c", "void f(")], "nothing is written")
        self.write("sub/other", "")
        self.assert_refused(["init", "a.c", "-o", "sub/.tickbound"], "the project's root")
        self.assertEqual(list(self.folder.rglob(".tickbound")), [])
        self.write(".tickbound", "# mine\n")
        self.assert_refused(["init", "a.c"], "exists already")
        self.assertEqual((self.folder / ".tickbound").read_text(), "# mine\n")
