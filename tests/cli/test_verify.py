"""The command `verify`. In the programs here, a comment at the end of a line gives its assertion's verdict."""

import json
import re
import subprocess

import jsonschema

from harness.formula import evaluate
from support import ROOT, TOOL, ToolTest

PRELUDE = "#include <assert.h>\n#include <tickbound.h>\nint nondet(void);\n"
MIXED = PRELUDE + """\
int half(int n) {
  assert(n != 7); // violated
  return n / 2;
}
void opaque(double x) {
  assert(x < 1); // unknown
}
void count(int n) {
  int i = 0;
  while (i < n) i++;
  assert(n < 0 || i == n); // proved
}
"""


class VerifyTest(ToolTest):
    def check(self, text, *arguments, name="a.c"):
        """Returns the assertions of the report."""
        expected = [(name, number, match[1]) for number, line in enumerate(text.splitlines(), 1)
                    if (match := re.search(r"// (proved|violated|unknown)$", line))]
        self.assertTrue(expected)
        status = int(any(verdict != "proved" for _, _, verdict in expected))
        assertions = self.json("verify", self.write(name, text), *arguments, status=status)["assertions"]
        self.assertEqual([(item["file"], item["line"], item["verdict"]) for item in assertions], expected)
        return assertions

    @staticmethod
    def choices(assertion):
        return [(choice["kind"], choice["source"], choice["value"]) for choice in assertion["witness"]["choices"]]


class Proofs(VerifyTest):
    def check_by_summaries(self, text):
        self.assertEqual({item["method"] for item in self.check(PRELUDE + text)}, {"summaries"})

    def test_products(self):
        self.check_by_summaries("""
void divide(int x, int y) {
  int quotient = 0, rest = x;
  for (; rest >= y; quotient++)
    for (int left = y; left != 0; left--) rest--;
  assert(x == quotient * y + rest); // proved
}
void root(int n) {
  int a = 0;
  for (int square = 1, step = 3; square <= n; square += step, step += 2) a++;
  assert(n < 0 || a * a <= n); // proved
}
void cells(int rows, int columns) {
  for (int i = 0; i < rows; i++)
    for (int j = 0; j < columns; j++)
      assert(i * columns + j < rows * columns); // proved
}""")

    def test_counters_that_cannot_wrap(self):
        self.check_by_summaries("""
void move(unsigned n) {
  unsigned from = n, to = 0;
  while (from > 0) from--, to++;
  assert(to == n); // proved
}""")

    def test_counters_that_can_wrap(self):
        self.check(PRELUDE + """
void far(unsigned n) {
  unsigned to = 1;
  for (unsigned from = n; from > 0; from--) to++;
  assert(to > 0); // unknown
}
void near(unsigned char n) {
  unsigned char to = 200;
  for (int i = 0; i < n; i++) to++;
  assert(to >= 200); // violated
}""")

    def test_parity(self):
        self.check_by_summaries("""
void evens(int n) {
  int count = 0;
  for (int i = 0; i < 2 * n; i++)
    if (i % 2 == 0) count++;
  assert(n < 0 || count == n); // proved
}""")

    def test_contexts_through_recursion(self):
        self.check_by_summaries("""
int total = 5;
void up(int n, int limit);
void down(int n, int limit) {
  assert(n <= limit); // proved
  if (n > 0) up(n - 2, limit), total++;
}
void up(int n, int limit) { down(n + 1, limit); }
int main(void) {
  int n = nondet();
  down(n, n);
  assert(total >= 5); // proved
}""")

    def test_recursions_with_few_values_of_a_parameter(self):
        self.check_by_summaries("""
int grow(int level, int x) { return level == 0 ? x + 2 : x <= 0 ? 0 : grow(level - 1, grow(level, x - 1)); }
void first_level(int x) {
  assert(x < 0 || grow(1, x) == 2 * x); // proved
}
int fan(int level, int x) {
  int sum = 0;
  for (int i = 0; i < x; i++) sum++;
  return level <= 0 ? sum : fan(level - 1, sum) + fan(level - 1, sum);
}
void two_levels(int level, int x) {
  if (level < 2 || level > 3 || x < 0) return;
  assert(fan(level, x) == (level == 2 ? 4 * x : 8 * x)); // proved
}""")

    def test_recursions_that_leave_those_values(self):
        self.check(PRELUDE + """
int climb(int level, int x) {
  assert(level < 5000000); // unknown
  return x <= 0 ? 0 : climb(level + 1, x - 1);
}
int sink(int level, int x) { return level == 0 ? x : sink(level - 1, x) + 1; }
int main(void) {
  int x = nondet(), level = nondet();
  if (level < 1 || level > 3) return climb(0, x);
  assert(sink(level, x) != x + 3 || x * x != 1522756); // violated
}""")

    def test_one_context_among_several_fails(self):
        (assertion,) = self.check(PRELUDE + """
void leaf(int n) {
  assert(n != 3); // violated
}
void walk(int n) { if (n > 0) walk(n - 2); else leaf(-n * 3); }
int main(void) { leaf(1); walk(4); walk(5); }""")
        self.assertEqual([call["function"] for call in assertion["witness"]["calls"]], ["walk"] * 4 + ["leaf"])

    def test_complete_unrolling(self):
        assertions = self.check(PRELUDE + """
int tree(int n) { return n < 2 ? 1 : tree(n - 1) + tree(n - 2) + 1; }
int main(void) {
  int a[3] = {nondet(), nondet(), nondet()};
  for (int i = 0; i < 3; i++)
    for (int j = 0; j < i; j++)
      if (a[j] > a[i]) { int t = a[i]; a[i] = a[j]; a[j] = t; }
  assert(a[0] <= a[1] && a[1] <= a[2]); // proved
  assert(tree(30) == 2692537); // proved
}""")
        self.assertEqual([item["method"] for item in assertions], ["unrolling"] * 2)

    def test_running_cost(self):
        text = PRELUDE + """
void pairs(int n) {
  tickbound_assume(n >= 0);
  for (int i = 0; i < n; i++)
    for (int j = 0; j < i; j++)
      if (nondet()) tick(2);
  tickbound_assert(tickbound_cost() <= (long long)n * (n - 1)); // proved
  tickbound_assert(tickbound_cost() <= n); // violated
}"""
        self.check(text)
        subprocess.run(["gcc", "-Wall", "-Werror", "-fsyntax-only", "-I", ROOT / "include", self.folder / "a.c"],
                       check=True)
        self.check(PRELUDE + """
void step(void) {}
void walk(int n) {
  for (int i = 0; i < n; i++) step();
  assert(n < 0 || tickbound_cost() == 2 * n); // proved
  assert(tickbound_cost() != 10); // violated
}""", "--metric", "iterations")

    def test_a_claim_does_not_end_a_run_for_the_bounds(self):
        self.write("a.c", PRELUDE + "void f(int n) { tickbound_assert(n < 3); for (; n > 0; n--) tick(1); }")
        self.assertEqual(self.json("a.c")["functions"][0]["peak"]["upper"]["expr"], "max(0, n)")


class Witnesses(VerifyTest):
    def test_inputs_have_their_source_names(self):
        (assertion,) = self.check(PRELUDE + """
struct item { short key; int values[4]; };
struct list { struct item *first; };
unsigned char mode;
void look(struct list *list, int n) {
  if (n == -5 && mode == 200)
    assert(list->first->values[2] != n * n); // violated
}""")
        self.assertEqual(self.choices(assertion),
                         [("input", "n", -5), ("input", "mode", 200), ("input", "list->first->values[2]", 25)])

    def test_null_inputs(self):
        first, second = self.check(PRELUDE + """
struct node { struct node *next; };
void second(struct node *list) {
  assert(list != 0); // violated
  assert(list->next == 0); // violated
}""")
        self.assertEqual(self.choices(first), [("null", "list", 1)])
        self.assertEqual(self.choices(second), [("null", "list", 0), ("null", "list->next", 0)])

    def test_choices_come_in_order(self):
        (assertion,) = self.check(PRELUDE + """
int main(void) {
  int unset, sum = 0;
  for (int i = 1; i <= 3; i++)
    if (nondet() == i * 11) sum++;
  assert(sum < 3 || unset != 9); // violated
}""")
        self.assertEqual(self.choices(assertion), [("call", "nondet", 11), ("call", "nondet", 22),
                                                   ("call", "nondet", 33), ("uninitialised", "unset", 9)])

    def test_c_arithmetic(self):
        assertions = self.check(PRELUDE + """
void wrap(unsigned x) { assert(x + 1 > x); } // violated
void mask(unsigned x) { assert((x ^ 0x55) != 0x1234); } // violated
void round(int x) { assert(x / 4 != -2 || x % 4 != -3); } // violated
void square(int x) { assert(x < 0 || x * x != 1369); } // violated
void wide(unsigned long x) { assert(~x); } // violated
""")
        self.assertEqual([self.choices(item)[0][2] for item in assertions], [2**32 - 1, 0x1261, -11, 37, 2**64 - 1])

    def test_what_is_not_exact_gives_no_witness(self):
        self.check(PRELUDE + """
#include <stdlib.h>
#include <string.h>
int outside(void);
int shared;
int change(void) { return shared = 1; }
void external(void) { assert(outside() != 3); } // unknown
void library(void) { assert(strcmp("a", "a") == 0); } // unknown
void floating(void) { double half = 0.5; assert(half + half == 1); } // unknown
void punned(void) { union { int whole; char part; } u = {0x01010101}; assert(u.part == 1); } // unknown
void order(void) { shared = 0; assert(shared + change() == 1); } // unknown
void beyond(int i) { int a[2] = {i, i}; assert(a[i] == i); } // unknown
void remembered(void) { static int calls; assert(++calls < 5); } // unknown
void zeroed(void) { int *p = calloc(2, sizeof *p); assert(!p || p[1] == 0); } // proved
void overflow(int x) { assert(x + 1 > x); } // proved
""")

    def test_a_declaration_forgets_the_last_turn(self):
        self.check(PRELUDE + """
int main(void) {
  for (int i = 0; i < 2; i++) {
    int x;
    if (i == 0) x = 1;
    assert(x == 1); // violated
  }
}""")

    def test_a_failed_allocation_is_a_choice(self):
        (assertion,) = self.check(PRELUDE + "#include <stdlib.h>\nint main(void) { assert(malloc(8)); } // violated")
        self.assertEqual(self.choices(assertion), [("allocation", "malloc", 1)])

    def test_annotations_and_the_configuration_limit_the_runs(self):
        self.write(".tickbound", "inputs:\n  - {function: ranged, input: n, min: 0, max: 9}\n")
        self.check(PRELUDE + """
void ranged(int n) {
  int a[2] = {n, 1};
  assert(a[n & 1] < 10); // proved
  assert(n != 9); // violated
}
void limited(void) {
  int n = 1;
  tickbound_loop_bound(3);
  while (nondet()) n *= 3;
  assert(n != 81); // proved
  assert(n != 27); // violated
}""")


class Conventions(VerifyTest):
    def test_each_call_of_a_defined_assertion_has_its_verdict(self):
        self.check("""
extern void abort(void);
extern void __assert_fail(const char *, const char *, unsigned, const char *);
void reach_error(void) { __assert_fail("0", "a.c", 4, "reach_error"); }
void assume_abort_if_not(int holds) { if (!holds) abort(); }
void __VERIFIER_assert(int holds) { if (!holds) { reach_error(); abort(); } }
int main(void) {
  int n = __VERIFIER_nondet_int();
  assume_abort_if_not(n > 0);
  __VERIFIER_assert(n != 0); // proved
  __VERIFIER_assert(n != 1); // violated
  if (n < 0) reach_error(); // proved
  if (n == 2) __VERIFIER_error(); // violated
}""")

    def test_undeclared_names(self):
        self.check("""
int main(void) {
  int flag = __VERIFIER_nondet_bool(), byte = __VERIFIER_nondet_uchar(), n = __VERIFIER_nondet_int();
  assume_abort_if_not(n > 5);
  __VERIFIER_assume(n < 7);
  assert(flag == 0 || flag == 1); // proved
  __VERIFIER_assert(byte + n <= 261); // proved
  __VERIFIER_assert(byte + n <= 260); // violated
}""")

    def test_entries(self):
        text = PRELUDE + """
int limit = 4;
void check(int n) {
  assert(n < limit); // %s
}
void task(void) { check(4); }
void idle(void) {}
int %s(void) { check(3); }"""
        self.check(text % ("proved", "main"))
        self.check(text % ("violated", "main"), "--entry", "task")
        self.assertEqual(self.check(text % ("proved", "main"), "--entry", "idle")[0]["method"], "unreachable")
        self.assertEqual(self.check(text % ("violated", "start"))[0]["entry"], "check")
        self.assert_refused(["verify", "a.c", "--entry", "absent"], "no function `absent`")

    def test_files_with_an_entry_each_and_without(self):
        self.write("library.c", PRELUDE + "void used(int n) { assert(n); }\nvoid spare(int n) { assert(n); }")
        self.write("good.c", "void used(int);\nint main(void) { used(1); }")
        self.write("bad.c", "void used(int);\nint main(void) { used(0); }")
        for files, verdict in [(["good.c"], "proved"), (["good.c", "bad.c"], "violated")]:
            assertions = self.json("verify", "library.c", *files, status=1)["assertions"]
            self.assertEqual([(item["entry"], item["verdict"]) for item in assertions],
                             [("main", verdict), ("spare", "violated")])

    def test_constructors_run_before_main(self):
        self.check(PRELUDE + """
static int ready, fixed = 3;
__attribute__((constructor)) static void prepare(void) {
  ready = 1;
  assert(nondet()); // violated
}
int main(void) {
  assert(fixed == 3); // proved
  if (nondet()) assert(ready == 0); // unknown
  assert(ready == 1); // unknown
}""")

    def test_function_pointers(self):
        self.check(PRELUDE + """
static void small(int n) { assert(n < 5); } // proved
static void large(int n) { assert(n > 5); } // violated
static void (*const table[])(int) = {small, large};
int main(void) { table[0](1); table[1](2); }""")
        self.check(PRELUDE + """
int atexit(void (*)(void));
static int state;
static void last(void) { assert(state == 0); } // unknown
int main(void) { atexit(last); state = 1; }""")


class Output(VerifyTest):
    def test_text(self):
        lines = self.tool("verify", self.write("a.c", MIXED), status=1).stdout.splitlines()
        self.assertEqual(lines[:2], ["a.c:5: violated: a run of `half` fails it with n = 7",
                                     "    5 |   assert(n != 7); // violated"])
        self.assertRegex(lines[2], "^a.c:9: unknown: .* at a.c:9, .*not modelled exactly")
        self.assertEqual(lines[4:], ["a.c:14: proved: for all runs of `count`, by summaries"])
        self.tool("verify", "a.c", "--function", "count")

    def test_json_meets_the_schema_and_can_be_read_again(self):
        self.write("a.c", MIXED)
        self.assertIn("a.c:5", self.tool("verify", "a.c", "--summaries", "--format", "json", "-o", "a.json", "-j", "1",
                                         status=1).stderr)
        stored = (self.folder / "a.json").read_text()
        jsonschema.validate(json.loads(stored), json.loads((ROOT / "docs/report.schema.json").read_text()))
        self.assertEqual(self.tool("verify", "a.c", "--summaries", "--format", "json", "-j", "3", status=1).stdout,
                         stored)
        self.assertEqual(self.tool("report", "a.json", "--format", "json", status=1).stdout, stored)
        self.tool("a.c", "--format", "json", "-o", "bounds.json")
        merged = self.json("report", "bounds.json", "a.json", "a.json", status=1)
        self.assertEqual((len(merged["functions"]), len(merged["assertions"])), (3, 3))
        self.assertIn("| `a.c:5` | `half` | violated |",
                      self.tool("report", "a.json", "--format", "markdown", status=1).stdout)

    def test_sarif(self):
        results = self.json("verify", self.write("a.c", MIXED), status=1, format="sarif")["runs"][0]["results"]
        self.assertEqual([(item["ruleId"], item["level"], item["locations"][0]["physicalLocation"]["region"]
                           ["startLine"]) for item in results],
                         [("assertion/violated", "error", 5), ("assertion/unknown", "warning", 9)])
        self.assertIn("n = 7", results[0]["message"]["text"])

    def test_hulls_and_summaries(self):
        self.write("a.c", PRELUDE + """int calls;
int fill(int n) {
  int level = 0;
  for (int i = 0; i < n; i++) level += nondet() ? 1 : 3;
  __VERIFIER_print_hull(level);
  calls++;
  return level - 1;
}""")
        (hull,) = self.json("verify", "a.c")["hulls"]
        self.assertEqual((hull["line"], hull["expression"]), (8, "level"))
        self.assertEqual([evaluate(hull[side]["expr"], {"n": n}) for n in (-2, 10) for side in ("lower", "upper")],
                         [0, 0, 10, 30])
        self.assertEqual(self.tool("verify", "a.c", "--summaries").stdout.splitlines()[:3], [
            "a.c:5: summary of `fill`", "  calls' == calls + 1", "  |[0,n]| - 1 <= result <= 3|[0,n]| - 1"])

    def test_bad_input(self):
        self.assert_refused(["verify"], "no input")
        self.assert_refused(["verify", "a.c", "--format", "html"], "--format takes one of")
        self.write("broken.c", "int f( {")
        report = self.json("verify", "broken.c", self.write("a.c", MIXED), status=2)
        self.assertEqual((len(report["assertions"]), report["errors"][0]["file"]), (3, "broken.c"))
        self.assertIn("no assertion", self.tool("verify", self.write("plain.c", "void f(void) {}")).stderr)


class PlantedAssertions(ToolTest):
    def test_a_tool_that_lies_is_caught(self):
        for lie, complaint in [('s/"violated"/"proved"/', "FALSE PROOF"),
                               ('s/"proved"/"violated", "witness": {"choices": []}/', "FALSE WITNESS")]:
            liar = self.folder / self.write("liar", f"#!/bin/sh\n'{TOOL}' \"$@\" | sed '{lie}'\n")
            liar.chmod(0o755)
            result = subprocess.run([ROOT / "tests/random_programs.py", "--assertions", "--count", "5", "--tool", liar],
                                    capture_output=True, text=True)
            self.assertEqual(result.returncode, 1)
            self.assertIn(complaint, result.stdout)
