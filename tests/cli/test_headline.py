"""The answer that is shown first: in each format, in budgets and in diff."""

from support import CONDITIONAL, LINEAR, ToolTest

NARROW_CURSOR = "void scan(unsigned long len) {\n  for (unsigned at = 0; at < len; at++) {}\n}\n"
NESTED_CURSOR = ("void scan(unsigned long len) {\n  for (unsigned at = 0; at < len; at++)\n"
                 "    for (unsigned back = 0; back < at; back++) {}\n}\n")
SKIPPED_OR_ENDLESS = "int nondet(void);\nvoid scan(int n) {\n  while (n > 0 && nondet()) {}\n}\n"


class Headline(ToolTest):
    def worst(self, source):
        return self.json(self.write("a.c", source))["functions"][0]["peak"]["upper"]

    def test_it_is_the_formula_for_all_inputs_if_there_is_one(self):
        worst = self.worst(LINEAR)
        self.assertEqual((worst["headline"]["expr"], worst["headline"]["when"]), (worst["expr"], None))

    def test_otherwise_it_is_the_bound_for_ordinary_inputs(self):
        worst = self.worst(NARROW_CURSOR)
        self.assertIsNone(worst["expr"])
        self.assertEqual(worst["headline"], {"expr": "len", "text": "len", "growth": "O(len)", "degree": 1,
                                             "when": "len <= 4294967295", "when_text": "len <= UINT_MAX"})

    def test_a_logarithm_of_the_width_of_a_type_is_a_number(self):
        source = "void put(int n) {\n  unsigned long x = (unsigned)n;\n  while ((x >>= 7) != 0) {}\n}\n"
        self.assertEqual(self.worst(source)["headline"]["text"], "4")

    def test_a_long_one_is_relaxed_and_the_sharper_case_stays(self):
        first, last = "offset_of_the_first_record_in_the_block", "offset_of_the_last_record_in_the_block"
        worst = self.worst(f"void scan(unsigned long {first}, unsigned long {last}) {{\n"
                           f"  for (unsigned at = 0; at < {last}; at++) {{}}\n"
                           f"  for (unsigned long at = {first}; at < {last}; at++) {{}}\n}}\n")
        headline = worst["headline"]
        self.assertEqual((headline["text"], headline["when_text"]), (f"2*{last}", f"{last} <= UINT_MAX"))
        self.assertTrue(any(first in case["expr"] for case in worst["cases"]))

    def test_a_case_in_which_nothing_happens_is_passed_over(self):
        worst = self.worst(SKIPPED_OR_ENDLESS)
        self.assertEqual([case["expr"] for case in worst["cases"]], ["0"])
        self.assertEqual(worst["headline"]["text"], "turns(a.c:3)")
        self.assertNotIn("0 when", self.tool("a.c").stdout)
        self.assertIn("0 when", self.tool("a.c", "--cases").stdout)

    def test_a_lower_bound_is_nowhere_negative(self):
        source = "void pad(unsigned size) {\n  if (size > 8)\n    for (unsigned at = 8; at < size; at++) {}\n}\n"
        loop = self.json(self.write("a.c", source))["functions"][0]["loops"][0]
        self.assertEqual(loop["lower"]["expr"], "max(0, size - 8)")

    def test_each_format_shows_it_also_from_a_stored_report(self):
        self.tool(self.write("a.c", NARROW_CURSOR), "--format", "json", "-o", "a.json")
        for format in ["text", "markdown", "html"]:
            with self.subTest(format):
                self.assertIn("UINT_MAX", self.tool("report", "a.json", "--format", format).stdout)
        self.assertIn("scan  O(len), conditional", self.tool("report", "a.json").stdout)

    def test_a_condition_that_ends_the_loop_meets_no_budget(self):
        self.write(".tickbound", "budgets:\n  - function: chase\n    growth: O(n)\n")
        self.assertIn("no worst case for all inputs", self.tool(self.write("a.c", CONDITIONAL), status=1).stdout)

    def test_diff_compares_conditional_ones(self):
        for name, source in [("linear", NARROW_CURSOR), ("quadratic", NESTED_CURSOR)]:
            self.tool(self.write("a.c", source), "--format", "json", "-o", name + ".json")
        self.tool("diff", "linear.json", "quadratic.json", "--threshold", "growth", status=1)
        self.tool("diff", "quadratic.json", "linear.json", "--threshold", "growth")
