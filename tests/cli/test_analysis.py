"""The main command: its options, its text and JSON, and its exit statuses."""

import json
import os
import pty
import re
import resource

import jsonschema
from support import CONDITIONAL, ENDLESS, LINEAR, QUADRATIC, ROOT, ToolTest

MIXED = LINEAR + ENDLESS + CONDITIONAL + """\
int y;
static void drain(void) { while (y > 0) y--; }
void hides(int y) { drain(); }
void external(int *);
int main(void) { int x = 0; external(&x); scan(64); return 0; }
"""


def closed(schema):
    """The schema with unlisted fields forbidden, so that a field cannot go undocumented."""
    if not isinstance(schema, dict):
        return schema
    extra = {"additionalProperties": False} if "required" in schema else {}
    return {**{key: closed(value) for key, value in schema.items()}, **extra}


class Text(ToolTest):
    def test_the_readme_shows_what_its_example_prints(self):
        self.folder = ROOT
        output = self.tool("examples/perform.c").stdout
        self.assertIn("4|[0,n]| + 4 <= final <= 6|[0,n]| + 6", output)
        self.assertIn("7|[0,n]| + 7 <= peak <= 9|[0,n]| + 9", output)
        for text in [output, self.tool("examples/roster/roster.c", "--function", "sort_ids").stdout]:
            self.assertIn(text, (ROOT / "README.md").read_text())

    def test_final_and_peak_are_not_shown_where_they_agree(self):
        self.assertEqual(self.tool(self.write("a.c", LINEAR)).stdout,
                         "metric: iterations\n\nscan  O(n)  a.c:1\n  worst case  |[0,n]|\n  best case   |[0,n]|\n")

    def test_an_obstacle_shows_its_line_and_the_call_that_leads_there(self):
        output = self.tool(self.write("a.c", ENDLESS), "--function", "serve").stdout
        self.assertRegex(output, r"a\.c:3:3: obstacle: .*\n +3 \|   while \(nondet\(\)\) \{\}\n +\|   \^\n")
        self.assertIn("through the call of `poll` at a.c:5", output)

    def test_a_repeated_obstacle_is_shortened(self):
        output = self.tool(self.write("a.c", ENDLESS)).stdout
        self.assertEqual((output.count("obstacle: "), output.count("while (nondet())")), (2, 1))

    def test_a_conditional_bound_stands_in_for_a_missing_one(self):
        self.assertRegex(self.tool(self.write("a.c", CONDITIONAL)).stdout, r"worst case  .*n.* when n >= [01]")

    def test_at_gives_the_best_figure(self):
        self.assertIn("->  1000 at n=1000", self.tool(self.write("a.c", CONDITIONAL), "--at", "n=1000").stdout)

    def test_an_unused_value_gets_a_warning(self):
        self.assertIn("--at size=5 is not used", self.tool(self.write("a.c", LINEAR), "--at", "size=5").stderr)

    def test_loops_on_request(self):
        self.assertIn("loop :2     |[0,n]|", self.tool(self.write("a.c", LINEAR), "--loops").stdout)

    def test_the_stack_comes_with_its_heaviest_call_chain(self):
        self.write("a.c", """void small(void) { volatile char b[10]; }
            void large(void) { volatile char b[900]; }
            void even(int n);
            void odd(int n) { small(); if (n > 0) even(n - 1); }
            void even(int n) { if (n > 0) odd(n - 1); else large(); }
            void flat(int c) { (c ? small : large)(); }
            void sized(int n) { volatile char b[n]; }
            void mixed(int n) { large(); sized(n); }
            void top(int n) { flat(n); odd(n); }""")
        self.tool("a.c", "--metric", "stack", "--format", "json", "-o", "a.json")
        output = re.sub(r"\(\d+", "(N", self.tool("report", "a.json").stdout)
        self.assertIn("call chain  flat (N) -> large (N)\n", output)
        self.assertIn("call chain  mixed (N) -> sized (N)\n", output)
        self.assertIn("call chain  top (N) -> odd (N, recursive) -> even (N, recursive) -> large (N)\n", output)

    def in_terminal(self, **environment):
        reader, writer = pty.openpty()
        self.addCleanup(os.close, reader)
        self.tool(self.write("a.c", LINEAR), stdout=writer, stderr=writer,
                  env={"TERM": "xterm", "ASAN_OPTIONS": os.environ.get("ASAN_OPTIONS", ""), **environment})
        os.write(writer, b"END")
        os.close(writer)
        seen = b""
        while not seen.endswith(b"END"):
            seen += os.read(reader, 4096)
        return seen.decode()

    def test_a_terminal_gets_colour_progress_and_a_summary(self):
        seen = self.in_terminal()
        for part in ["\x1b[32mO(n)", "1 of 1 functions done", "1 function: 1 bounded"]:
            self.assertIn(part, seen)

    def test_no_color_is_respected(self):
        self.assertNotRegex(self.in_terminal(NO_COLOR="1"), r"\x1b\[\d+m")


class Json(ToolTest):
    def test_reports_meet_the_schema(self):
        schema = closed(json.loads((ROOT / "docs" / "report.schema.json").read_text()))
        jsonschema.Draft202012Validator.check_schema(schema)
        self.write(".tickbound", "budgets:\n  - function: scan\n    growth: O(n)\n")
        for options in [[], ["--entry", "main", "--at", "n=9"], ["--metric", "stack"]]:
            report = self.json(self.write("a.c", MIXED), "missing.c", *options, status=2)
            self.assertEqual((len(report["functions"]), len(report["errors"])), (7, 1))
            jsonschema.validate(report, schema)

    def test_a_hidden_global_has_an_id_of_its_own(self):
        (function,) = self.json(self.write("a.c", MIXED), "--function", "hides")["functions"]
        self.assertEqual([(item["id"], item["source"]) for item in function["inputs"]], [("global_y", "y")])

    def test_figures_in_context(self):
        (function,) = self.json(self.write("a.c", MIXED), "--function", "scan", "--entry", "main")["functions"]
        self.assertEqual(function["loops"][0]["in_context"], 64)

    def test_the_bytes_do_not_depend_on_the_workers(self):
        files = [self.write("a.c", MIXED), *sorted((ROOT / "c4b-suite" / "programs").glob("t[13]*.c"))]
        outputs = {self.tool(*files, "--format", "json", "-j", jobs).stdout for jobs in ["1", "2", "5"]}
        self.assertEqual(len(outputs), 1)

    def test_summaries_and_obstacles_cross_the_batches_of_a_large_program(self):
        middles = "".join(f"void middle{index}(int n) {{ for (int i = 0; i < {index}; i++) leaf(n); }}\n"
                          for index in range(1, 21))
        source = self.write("a.c", "void tick(long);\n"
                            "void leaf(int n) { for (int i = 0; i < n; i++) tick(i); tick(n / 2); }\n"
                            "void walk(void** p) { for (leaf(1); p; p = *p) tick(1); }\n" + middles +
                            "void top(void) { middle1(4); middle20(6); }\n"
                            "void lost(void** p) { middle2(1); walk(p); }\n")
        (output,) = {self.tool(source, "--format", "json", "-j", jobs).stdout for jobs in ["1", "3"]}
        *_, top, lost = json.loads(output)["functions"]
        self.assertEqual(top["peak"]["upper"]["expr"], "368")
        self.assertEqual([(item["kind"], item["line"]) for item in lost["obstacles"]], [("unknown-limit", 3)])

    def test_a_report_survives_being_read_again(self):
        self.tool(self.write("a.c", MIXED), "--entry", "main", "--at", "n=9", "--format", "json", "-o", "a.json")
        self.assertEqual(self.tool("report", "a.json", "--format", "json").stdout, (self.folder / "a.json").read_text())

    def test_file_and_name_choose_among_namesakes(self):
        files = [self.write("a.c", "static " + LINEAR), self.write("b.c", "static " + QUADRATIC)]
        self.assertEqual(len(self.json(*files, "--function", "scan")["functions"]), 2)
        (function,) = self.json(*files, "--function", "b.c:scan")["functions"]
        self.assertEqual(function["peak"]["upper"]["degree"], 2)
        self.assertIn("--entry a.c:scan", self.tool(*files, "--entry", "scan", status=2).stderr)


class BadInput(ToolTest):
    def test_help_and_version(self):
        self.assertRegex(self.tool("--version").stdout, r"^tickbound \d+\.\d+\.\d+\n")
        for command in [[], ["diff"], ["report"]]:
            self.assertIn("Examples:", self.tool(*command, "--help").stdout)

    def test_the_manual_names_every_option(self):
        manual = "".join(path.read_text() for path in (ROOT / "docs").glob("*.md"))
        options = re.findall(r"^  (--?[a-z-]+)", self.tool("--help").stdout + self.tool("diff", "--help").stdout, re.M)
        self.assertGreater(len(options), 15)
        self.assertEqual([name for name in options if f"`{name}" not in manual and name not in ("-h", "--version")], [])

    def test_bad_usage_names_its_cause(self):
        self.write("a.c", LINEAR)
        self.assert_refused([], "no input")
        for options, cause in [
                (["--metric", "joules"], "joules"), (["--format", "pdf"], "pdf"), (["-j", "0"], "--jobs"),
                (["--at", "n=1.5"], "n=1.5"), (["--timeout", "-1"], "--timeout"), (["-DX"], "after `--`"),
                (["-o", "a.c"], "overwrite"), (["-o", "no/such/out"], "no/such/out")]:
            with self.subTest(options):
                self.assert_refused(["a.c", *options], cause)

    def test_an_unknown_function_is_an_error(self):
        self.assertIn("no function `scam`", self.tool(self.write("a.c", LINEAR), "--function", "scam", status=2).stderr)

    def test_the_other_files_are_still_reported(self):
        result = self.tool("missing.c", self.write("bad.c", "\nint f( {\n"), self.write("a.c", LINEAR), status=2)
        self.assertIn("missing.c", result.stderr)
        self.assertRegex(result.stderr, r"bad\.c:2:\d+: error: ")
        self.assertIn("scan  O(n)", result.stdout)

    def test_compiler_flags_follow_the_divider(self):
        self.write("a.c", "void f(void) { for (int i = 0; i < SIZE; i++) {} }\n")
        self.assertIn("worst case  12\n", self.tool("a.c", "--", "-DSIZE=12").stdout)


class OutputFile(ToolTest):
    def setUp(self):
        super().setUp()
        self.write("a.c", LINEAR)
        self.out = self.folder / self.write("out", "old")

    def test_it_is_replaced_and_keeps_its_mode_and_links(self):
        self.out.chmod(0o640)
        (self.folder / "link").symlink_to("out")
        self.assertEqual(self.tool("a.c", "-o", "link").stdout, "")
        self.assertIn("scan", self.out.read_text())
        self.assertEqual(self.out.stat().st_mode & 0o777, 0o640)

    def test_a_failed_write_leaves_the_old_file_and_nothing_else(self):
        result = self.tool("a.c", "--format", "json", "-o", "out", status=2,
                           preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)))
        self.assertIn("cannot write out", result.stderr)
        self.assertEqual(self.out.read_text(), "old")
        self.assertEqual(sorted(os.listdir(self.folder)), ["a.c", "out"])

    def test_a_run_that_read_nothing_leaves_the_old_file(self):
        self.tool("missing.c", "-o", "out", status=2)
        self.assertEqual(self.out.read_text(), "old")
