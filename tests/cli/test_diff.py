"""diff and report, on made-up reports."""

import itertools
import json
import math
import random

from harness.formula import evaluate
from support import ToolTest, bound, entry

SIZE = "max(0, n)"


class Diff(ToolTest):
    def change(self, old, new, *options, status):
        files = [self.write_report("old.json", [old]), self.write_report("new.json", [new])]
        (change,) = self.json("diff", *files, *options, status=status)["changes"]
        return change

    def test_verdicts(self):
        linear = bound(SIZE)
        pairs = bound(f"pow({SIZE}, 2)/2 - {SIZE}/2", 2)
        conditional = bound(None, cases=[("n >= 0", "n")])
        for old, new, verdict, status in [
                (linear, bound("n + max(0, -n)"), "equal", 0), (linear, bound(f"{SIZE} + 1"), "dearer", 1),
                (linear, bound("max(0, n - 1)"), "cheaper", 0), (linear, bound(f"{SIZE}/2 + 10"), "incomparable", 1),
                (linear, pairs, "dearer", 1), (pairs, linear, "cheaper", 0),
                (pairs, bound(f"{SIZE}*max(0, n - 1)/2", 2), "equal", 0),
                (linear, conditional, "lost", 1), (bound(None), linear, "gained", 0),
                (bound(None), bound(None), "equal", 0),
                (conditional, bound(None, cases=[("n >= 0", "n + 1")]), "dearer", 1),
                (conditional, bound(None, cases=[("n > 0", "n")]), "lost", 1)]:
            with self.subTest(old=old, new=new):
                self.assertEqual(self.change(entry("f", old), entry("f", new), status=status)["verdict"], verdict)

    def test_no_input_contradicts_a_verdict_on_random_polynomials(self):
        dice = random.Random(1)
        atoms = ["max(0, n)", "max(0, m)", "max(0, n - m)", "max(0, n - 7)", "max(0, 9 - m)", "floor(max(0, n)/3)"]

        def summand():
            return "*".join([dice.choice(["1", "2", "1/2", "8"]), *dice.choices(atoms, k=dice.randint(0, 2))])

        shared = [summand() for _ in range(120)]
        sides = [[f"{common} + {summand()}" for common in shared] for _ in range(2)]
        files = [self.write_report(f"{k}.json", [entry(str(i), bound(expr), "nm") for i, expr in enumerate(side)])
                 for k, side in enumerate(sides)]
        changes = self.json("diff", *files, status=1)["changes"]
        for change in changes:
            signs = set()
            for n, m in itertools.product([-9, 0, 1, 6, 7, 8, 13, 17, 64, 5000], repeat=2):
                old, new = (math.floor(evaluate(change[key]["expr"], {"n": n, "m": m})) for key in ["old", "new"])
                signs.add((new > old) - (new < old))
            allowed = {"equal": {0}, "cheaper": {0, -1}, "dearer": {0, 1}}.get(change["verdict"], signs)
            old, new = (max(part.count("max") for part in change[key]["expr"].split(" + ")) for key in ["old", "new"])
            # Of two that cross, the one that grows faster is the dearer.
            if old == new or change["verdict"] != ("dearer" if new > old else "cheaper"):
                self.assertLessEqual(signs, allowed, change)
        self.assertGreater(sum(change["verdict"] in ("cheaper", "dearer") for change in changes), 15)

    def test_moved_code_and_renamed_parameters_change_nothing(self):
        old = entry("f", bound("2*max(0, a) + max(0, b)"), "ab", "/old/src/a.c", 3)
        for names, expr in [("xy", "2*max(0, x) + max(0, y)"), ("ba", "2*max(0, b) + max(0, a)"),
                            ("bc", "2*max(0, b) + max(0, c)"), ("kab", "max(0, b) + 2*max(0, a)")]:
            new = entry("f", bound(expr), names, "/new/src/a.c", 40)
            self.assertEqual(self.change(old, new, status=0)["verdict"], "equal", names)

    def test_a_bound_on_another_parameter_is_a_change(self):
        change = self.change(entry("f", bound("max(0, a)"), "ab"), entry("f", bound("max(0, b)"), "ab"), status=1)
        self.assertEqual(change["example"], {"at": {"a": 0, "b": 1}, "old": 0, "new": 1})

    def test_thresholds(self):
        old, new = entry("f", bound(f"100*{SIZE}")), entry("f", bound(f"105*{SIZE}"))
        for threshold, status in [("0%", 1), ("4.9%", 1), ("5%", 0), ("growth", 0)]:
            self.assertEqual(self.change(old, new, "--threshold", threshold, status=status)["regression"], status == 1)
        self.assertTrue(self.change(old, entry("f", bound("n*n", 2)), "--threshold", "growth", status=1)["regression"])
        self.assert_refused(["diff", "old.json", "new.json", "--threshold", "10"], "10%")

    def test_namesakes_are_matched_by_path(self):
        self.write_report("old.json", [entry("f", bound("1", 0), file="x/a.c"), entry("f", bound("2", 0), file="x/b.c"),
                                       entry("gone", bound("1", 0))])
        self.write_report("new.json", [entry("f", bound("2", 0), file="y/b.c"), entry("f", bound("1", 0), file="y/a.c"),
                                       entry("fresh", bound(None))])
        self.assertIn("0 regressions in 4 functions: 1 added, 1 removed, 2 equal",
                      self.tool("diff", "old.json", "new.json").stdout)

    def test_markdown_keeps_text_as_text(self):
        self.write_report("old.json", [entry("f", bound(SIZE))])
        self.write_report("new.json", [entry("f", {**bound(f"2*{SIZE}"), "text": "2|[0,n]|"}, file="<b>`x`|\n.c")])
        row = self.tool("diff", "old.json", "new.json", "--format", "markdown", status=1).stdout.splitlines()[-1]
        self.assertEqual(row, r"| `f` | **dearer** (regression) | `max(0, n)` | `2\|[0,n]\|` | from 1 to 2 at n=1 "
                              r"| `` <b>`x`\|?.c:1 `` |  |")


class Report(ToolTest):
    def test_merging_keeps_the_later_of_two_equal_functions(self):
        self.write_report("1.json", [entry("f", bound("1", 0)), entry("g", bound("2", 0))])
        self.write_report("2.json", [entry("g", bound("3", 0)), entry("g", bound("4", 0), file="b.c")])
        functions = self.json("report", "1.json", "2.json")["functions"]
        self.assertEqual([function["peak"]["upper"]["expr"] for function in functions], ["1", "3", "4"])

    def test_metrics_must_agree(self):
        files = [self.write_report("1.json", []), self.write_report("2.json", [], metric="heap")]
        for command in ["report", "diff"]:
            self.assert_refused([command, *files], "`iterations` with one of `heap`")

    def test_a_bad_report_gets_a_clear_error(self):
        whole = (self.folder / self.write_report("good.json", [entry("f", bound(SIZE))])).read_text()
        for text, cause in [
                ("", "empty"), (whole[:len(whole) // 2], "truncated"), ("metric: ticks", "not a tickbound report"),
                ("{\0\"\0", "UTF-16"), ("[1]", "not a tickbound report"), ('{"runs": []}', "not a tickbound report"),
                (json.dumps({**json.loads(whole), "format_version": 2}), "use a newer tickbound"),
                (whole.replace('"line": 1', '"line": "1"'), "functions[0].line"),
                (whole.replace("max(0, n)", "max(0, m)"), "`m`"), (whole.replace("max(0, n)", "n +"), "no formula")]:
            self.write("bad.json", text)
            for command in [["report"], ["diff", "good.json"]]:
                with self.subTest(text=text, command=command):
                    self.assert_refused([*command, "bad.json"], cause)
        self.assert_refused(["report", "missing.json"], "cannot read missing.json")

    def test_dashboards_never_turn_no_bound_into_zero(self):
        self.write_report("a.json", [entry("f", bound(f"2*{SIZE}")), entry("open", bound(None)),
                                     entry("other", bound("m"), "m")])
        self.assertEqual(self.json("report", "a.json", "--at", "n=50", format="bencher"),
                         {"f": {"iterations": {"value": 100, "lower_value": 0, "upper_value": 100}}})
        result = self.tool("report", "a.json", "--at", "n=50", "--format", "github-benchmark")
        self.assertEqual(json.loads(result.stdout),
                         [{"name": "f", "unit": "iterations", "value": 100, "extra": "2*max(0, n) at n=50"}])
        self.assertRegex(result.stderr, "2 functions left out.*: open, other")

    def test_markdown_escapes_messages(self):
        function = entry("f", bound(None))
        function["obstacles"] = [{"kind": "loop", "message": "<img> *x* `p->a|b`", "file": "a.c", "line": 2}]
        self.assertIn(r"| `f` | \<img\> \*x\* `p->a\|b` | `a.c:2` |",
                      self.tool("report", self.write_report("a.json", [function]), "--format", "markdown").stdout)
