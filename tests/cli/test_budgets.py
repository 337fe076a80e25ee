"""Budgets, SARIF, and the walk of docs/ci.md."""

import re
import shutil
import subprocess

from support import CONDITIONAL, ENDLESS, LINEAR, QUADRATIC, ROOT, ToolTest


class Budgets(ToolTest):
    def check(self, source, budget, status, *options):
        self.write(".tickbound", f"budgets:\n  - {{{budget}}}\n")
        result = self.tool(self.write("a.c", source), *options, status=status)
        return result.stdout + result.stderr

    def test_turning_a_function_quadratic_fails_and_turning_it_back_passes(self):
        budget = "function: scan, growth: O(n)"
        self.check(LINEAR, budget, 0, "--format", "json", "-o", "linear.json")
        self.assertIn("`scan` grows as O(n^2)",
                      self.check(QUADRATIC, budget, 1, "--format", "json", "-o", "square.json"))
        self.assertIn("scan  dearer, a regression", self.tool("diff", "linear.json", "square.json", status=1).stdout)
        self.assertIn("scan  cheaper", self.tool("diff", "square.json", "linear.json").stdout)
        self.tool("report", "square.json", status=1)

    def test_growth_classes(self):
        for growth, status in [("O(1)", 1), ("O(n log n)", 1), ("O(n + m)", 1), ("O(n*m)", 0), ("O(n^3)", 0),
                               ("O(2^n)", 0), ("O(sqrt(n))", 1), ("O(n^1.9)", 1), ("O(n^2 log n)", 0),
                               ("O(n^)", 2), ("quadratic", 2)]:
            with self.subTest(growth):
                self.check(QUADRATIC, f"function: 's*', growth: '{growth}'", status)

    def test_logarithms_in_budgets_and_diffs(self):
        halving = "void scan(int n) { while (n > 0) n /= 2; }\n"
        self.check(halving, "function: scan, growth: O(log n)", 0, "--format", "json", "-o", "log.json")
        self.check(halving, "function: scan, growth: O(1)", 1)
        self.check(halving, "function: scan, limit: log2(n) + 1", 0)
        self.assertIn("may cost 1 at n=1", self.check(halving, "function: scan, limit: log2(n)", 1))
        self.check(LINEAR, "function: scan, growth: O(log n)", 1, "--format", "json", "-o", "linear.json")
        self.tool("diff", "--threshold", "growth", "log.json", "linear.json", status=1)
        self.assertIn("scan  cheaper", self.tool("diff", "linear.json", "log.json").stdout)
        self.assertIn("20", self.tool("report", "log.json", "--at", "n=1000000").stdout)

    def test_a_formula_shows_where_it_is_exceeded(self):
        self.assertIn("within 2*n*n", self.check(QUADRATIC, "function: scan, limit: 2*n*n", 0))
        self.assertIn("may cost 110 at n=10, where 100 is allowed",
                      self.check(QUADRATIC, "function: scan, limit: '10*max(0, n)'", 1))

    def test_surprising_failures_are_explained(self):
        self.assertIn("max(0, n) in place of n", self.check(LINEAR, "function: scan, limit: n", 1))
        self.assertIn("`size` is neither", self.check(LINEAR, "function: scan, limit: size", 1))

    def test_a_limit_may_name_a_parameter_that_the_bound_lacks(self):
        self.check("void f(unsigned n) {}\n", "function: f, limit: n", 0)

    def test_a_number_at_stated_inputs(self):
        self.check(CONDITIONAL, "function: chase, limit: 100, at: {n: 100}", 0)
        self.assertIn("may cost 101 at n=101", self.check(CONDITIONAL, "function: chase, limit: 100, at: {n: 101}", 1))
        self.assertIn("no worst case at n=-1", self.check(CONDITIONAL, "function: chase, limit: 100, at: {n: -1}", 1))

    def test_no_bound_breaks_any_budget(self):
        self.assertIn("`serve` has no worst case", self.check(ENDLESS, "function: serve, limit: 1000000", 1))

    def test_an_open_bound_keeps_to_a_budget_that_allows_for_its_unknowns(self):
        each = "void f(unsigned n, void (*visit)(void)) { while (n--) visit(); }\n"
        for budget, status in [("limit: n*(cost_visit + 2)", 0), ("limit: n*(cost_visit + 1)", 1),
                               ("growth: O(n^2)", 0), ("growth: O(n)", 1),
                               ("limit: 90, at: {n: 10, cost(visit): 7}", 0),
                               ("limit: 89, at: {n: 10, cost(visit): 7}", 1)]:
            with self.subTest(budget):
                self.check(each, "function: f, " + budget, status)
        self.assertIn("`cost(visit)` needs a value", self.check(each, "function: f, limit: 1000000*n", 1))
        self.assertIn("does not name `turns_poll_1`", self.check(ENDLESS, "function: serve, growth: O(n^3)", 1))
        self.check(ENDLESS, "function: serve, growth: O(turns_poll_1)", 0)

    def test_a_budget_keeps_to_its_metric_and_folder(self):
        self.check(LINEAR, "function: scan, growth: O(1), metric: ticks", 0)
        self.write("strict/.tickbound", "budgets:\n  - {function: '*', growth: O(1)}\n")
        self.tool("a.c", self.write("strict/b.c", "void idle(void) {}\n"))

    def test_mistakes_are_reported_with_their_line(self):
        self.assertRegex(self.check(LINEAR, "function: scan, limit: 2n", 2), r"\.tickbound:2:.*error: .*2\*n")
        self.assertIn("matches no function", self.check(LINEAR, "function: scam, growth: O(1)", 0))

    def test_sarif_has_what_github_requires(self):
        self.write(".tickbound", "budgets:\n  - {function: scan, growth: O(1)}\n")

        def results():
            path = self.folder / self.write("my src/a.c", ENDLESS + LINEAR)
            log = self.json(path, format="sarif", status=1)
            self.assertEqual(log["version"], "2.1.0")
            self.assertIn("$schema", log)
            (run,) = log["runs"]
            for result in run["results"]:
                rule = run["tool"]["driver"]["rules"][result["ruleIndex"]]
                self.assertEqual(rule["id"], result["ruleId"])
                self.assertTrue(all(rule[key]["text"] for key in ["shortDescription", "fullDescription", "help"]))
            return run["results"]

        obstacle, budget = results()
        self.assertEqual((obstacle["level"], budget["level"]), ("warning", "error"))
        self.assertEqual(obstacle["locations"], [{"physicalLocation": {
            "artifactLocation": {"uri": "my%20src/a.c"},
            "region": {"startLine": 3, "startColumn": 3, "endLine": 3, "endColumn": 22}}}])
        self.assertEqual(budget["locations"][0]["physicalLocation"]["region"]["startLine"], 7)

    def test_the_walk_in_the_manual(self):
        manual = (ROOT / "docs" / "ci.md").read_text()
        shutil.copytree(ROOT / "examples" / "roster", self.folder, dirs_exist_ok=True)
        subprocess.run(["cmake", "-S", ".", "-B", "build", "-G", "Ninja", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON"],
                       cwd=self.folder, check=True, capture_output=True)
        self.write(".tickbound", re.search(r"```yaml\n(.*?)```", manual, re.S)[1])
        self.tool("-p", "build", "--format", "json", "-o", "bounds.json")
        self.write("roster.c", (self.folder / "roster.c").read_text().replace("// if (contains", "if (contains"))
        complaints = self.tool("-p", "build", "--format", "json", "-o", "new.json", status=1).stderr
        self.assertIn(complaints.replace(f"{self.folder}/", ""), manual)
        self.assertIn("| `roster_add_all` | **dearer**",
                      self.tool("diff", "bounds.json", "new.json", "--format", "markdown", status=1).stdout)
