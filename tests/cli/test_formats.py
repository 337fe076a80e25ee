"""What other services need of a report, and how the report of a project opens."""

import json
import re

import jsonschema
from support import ENDLESS, QUADRATIC, ROOT, ToolTest, bound, entry

NEXT = "int next(void);\n"


class Services(ToolTest):
    def run_of(self, *files, status=0):
        return self.json(*files, format="sarif", status=status)["runs"][0]

    def test_sarif_leaves_fingerprints_and_the_category_to_the_uploader(self):
        run = self.run_of(self.write("a.c", ENDLESS))
        self.assertNotIn("automationDetails", run)
        self.assertEqual(["partialFingerprints" in result for result in run["results"]], [False])

    def test_sarif_counts_columns_in_characters(self):
        for encoding, comment, units in [("utf-8", "é€😀", 4), ("latin-1", "éé", 2), ("utf-16", "é", 1)]:
            with self.subTest(encoding):
                source = NEXT + f"void f(void) {{\n/*{comment}*/while (next()) {{}}\n}}\n"
                (self.folder / "a.c").write_bytes(source.encode(encoding))
                region = self.run_of("a.c")["results"][0]["locations"][0]["physicalLocation"]["region"]
                self.assertEqual((region["startColumn"], region["endColumn"]), (units + 5, units + 22))

    def test_one_bad_file_does_not_fail_the_run(self):
        self.write("bad.c", "void f(")
        (some,) = self.run_of(self.write("a.c", ENDLESS), "bad.c", status=2)["invocations"]
        self.assertTrue(some["executionSuccessful"] and some["toolExecutionNotifications"])
        self.assertFalse(self.run_of("bad.c", status=2)["invocations"][0]["executionSuccessful"])

    def test_markdown_fits_a_comment_and_says_what_it_leaves_out(self):
        functions = [entry(f"function_{k}", bound(f"{k + 1}*max(0, n)"), line=k) for k in range(1500)]
        obstacle = {"kind": "loop", "message": "no end", "file": "a.c", "line": 2}
        self.write_report("a.json", functions + [entry("stuck", bound(None)) | {"obstacles": [obstacle]}])
        self.write_report("none.json", [])
        for command, noun in [(["diff", "none.json", "a.json"], "changes"), (["report", "a.json"], "functions")]:
            text = self.tool(*command, "--format", "markdown").stdout
            self.assertTrue(60000 < len(text) <= 65536, len(text))
            kept = re.findall(r"^\| `\w+` \| (?!no end)", text, re.M)
            self.assertEqual(int(re.search(rf"lack of room: (\d+) {noun}", text)[1]) + len(kept), 1501)
        self.assertIn("| `function_1499` |", text)
        self.assertIn("| `stuck` | no end |", text)

    def test_benchers_names_fit_and_stay_apart(self):
        measures = set()
        for last in "ab":
            self.write_report("a.json", [entry("f" * 2000, bound("1"))], metric="calls:" + "é" * 40 + last)
            ((name, figures),) = self.json("report", "a.json", format="bencher").items()
            measures |= figures.keys()
            self.assertEqual(len(name), 1024)
        self.assertEqual([len(measure.encode()) <= 64 for measure in measures], [True, True])


class Projects(ToolTest):
    """Nine loops with no bound, each in a function; `middle` calls them all, and twelve functions call that."""

    def setUp(self):
        super().setUp()
        self.write("a.c", NEXT + "".join(f"void leaf{k}(void) {{ while (next()) {{}} }}\n" for k in range(9)) +
                   "void middle(void) {" + "".join(f"leaf{k}();" for k in range(9)) + "}\n" +
                   "".join(f"void top{k}(void) {{ middle(); }}\n" for k in range(12)) +
                   "void other(void) { leaf8(); }\n" + QUADRATIC)

    def test_a_cut_list_names_the_callees_that_hold_the_rest(self):
        obstacles = self.json("a.c", "--function", "middle")["functions"][0]["obstacles"]
        self.assertEqual([(item["kind"] == "callee", item["calls"][0]["function"]) for item in obstacles],
                         [(k >= 6, f"leaf{k}") for k in range(9)])
        self.assertIn("3 further obstacles in leaf6, leaf7, leaf8", self.tool("a.c", "--function", "middle").stdout)

    def test_a_report_of_one_function_keeps_the_obstacles_of_its_callees(self):
        report = self.json("a.c", "--function", "top0")
        self.assertEqual([callee["name"] for callee in report["callees"]], ["leaf6", "leaf7", "leaf8", "middle"])
        jsonschema.validate(report, json.loads((ROOT / "docs" / "report.schema.json").read_text()))
        text = self.tool("report", self.write("top.json", json.dumps(report)), "--obstacles").stdout
        self.assertEqual((text.count(": obstacle: "), text.count("blocked by")), (9, 0))
        whole = self.json("a.c")
        self.assertEqual(self.json("report", "top.json", self.write("all.json", json.dumps(whole))), whole)

    def test_so_it_does_where_a_callee_is_analysed_for_its_arguments(self):
        self.write("a.c", (self.folder / "a.c").read_text().replace("middle(void) {", "middle(void (*f)(void)) { f();")
                   .replace("middle();", "middle(leaf0);"))
        self.assertEqual(self.tool("a.c", "--function", "top0", "--obstacles").stdout.count(": obstacle: "), 9)

    def test_a_remedy_names_the_loop_or_the_recursion(self):
        self.write("a.c", NEXT + "void f(void) {\n  again: if (next()) goto again;\n  for (int i = 0; i < 3; i++) {}\n"
                   "  while (next()) {}\n}\nvoid g(void) { if (next()) { g(); next(); } }\n")
        for metric, functions in [("work", ["f", "g"]), ("stack", ["g"])]:
            self.write(".tickbound", "costs: [{function: next, metric: stack, max: 8}]\n")
            page = self.tool("a.c", "--metric", metric, "--format", "html").stdout
            entries = {}
            for key, text in re.findall(r'"([\w-]+): \[(\{.*?\})\]"', page):
                entries.setdefault(key, []).append(re.sub("LIMIT|DEPTH", "5", text))
            with (self.folder / ".tickbound").open("a") as settings:
                settings.writelines(f"{key}: [{', '.join(items)}]\n" for key, items in entries.items())
            report = self.json("a.c", "--metric", metric)
            self.assertEqual([function["peak"]["upper"]["degree"] for function in report["functions"]
                              if function["name"] in functions], [0] * len(functions), entries)

    def test_a_function_lists_all_of_its_own(self):
        self.write("b.c", "void f(void (**g)(void)) {\n" + "".join(f"g[{k}]();\n" for k in range(9)) + "}")
        self.assertEqual(len(self.json("b.c")["functions"][0]["obstacles"]), 9)

    def test_calls_through_one_member_are_one_cause(self):
        self.write("b.c", "struct s { void (*read)(void); };\n" + "".join(
            f"void f{k}(struct s *dev, void (*g)(void)) {{ dev->read(); g(); }}\n" for k in range(20)))
        self.assertRegex(self.tool("b.c").stdout,
                         r"\(5 of 21\)\n  b\.c:2: blocks 20 .*\n.*\n.*\n +paste: indirect-calls: \[\{call: 'dev->read'")

    def test_text_opens_with_the_dearest_and_the_commonest_cause(self):
        self.assertRegex(self.tool("a.c").stdout,
                         r"^metric.*\n24 functions: .*\n\nDearest.*\n  scan  O\(n\^2\).*\n\nCommonest.*\(5 of 9\)\n"
                         r"  a\.c:10:\d+: blocks 15 functions, 2 by itself: ")

    def test_text_tells_an_obstacle_with_one_function(self):
        text = self.tool("a.c").stdout
        self.assertEqual((text.count(": obstacle: "), text.count("blocked by  obstacles in middle")), (9, 12))
