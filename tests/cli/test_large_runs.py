"""The cache, shards, and workers that fail."""

import json
import os
import re
import signal
import subprocess
import time

from support import TOOL, ToolTest

LEAF = "int limit;\nvoid leaf(int n) {\n  for (int i = 0; i < n; i++) {}\n}\n"
REST = """int nondet(void);
unsigned char step(unsigned char n) {
  int last = nondet();
  for (int i = 0; i < last; i++) {}
  return n;
}
void twice(int n) { leaf(n); leaf(limit); }
void top(int n) {
  for (int i = 0; i < n; i++) twice(n);
}
void lost(void) { step(1); }
void apart(int n) {
  while (n > 0) n -= 2;
}
"""


class Cache(ToolTest):
    def run_cached(self, *arguments, functions=6):
        """The report, which must be that of a run without the cache, and how many functions came from there."""
        result = self.tool("a.c", "--format", "json", "--cache", "cache", "--timings", *arguments)
        self.assertEqual(result.stdout, self.tool("a.c", "--format", "json", *arguments).stdout)
        return int(re.search(rf"(\d+) of {functions} functions from the cache", result.stderr)[1])

    def setUp(self):
        super().setUp()
        self.write("a.c", LEAF + REST)
        self.assertEqual(self.run_cached(), 0)

    def test_nothing_is_analysed_twice(self):
        self.assertEqual(self.run_cached(), 6)

    def test_an_edit_reaches_the_callers_and_no_further(self):
        self.write("a.c", LEAF.replace("i++", "i += 2") + REST)
        self.assertEqual(self.run_cached(), 3)

    def test_an_edit_that_leaves_the_summary_alone_stops_at_the_function(self):
        self.write("a.c", LEAF.replace("{}", "{ int idle = i * 7; (void)idle; }") + REST)
        self.assertEqual(self.run_cached(), 5)

    def test_shifted_lines_and_other_functions_are_no_edit(self):
        other = "\n\nint other(int n) {\n  while (n > 0) n = n / (n & 5);\n  return n;\n}\n"
        self.write("a.c", other + LEAF + "\n" + REST)
        self.assertEqual(self.run_cached(functions=7), 6)

    def test_lines_of_two_files_may_cease_to_coincide(self):
        self.write("a.c", "void idle(void);\nvoid wait(void) { idle(); }\n")
        callee = "int nondet(void);\nvoid idle(void) { while (nondet()) {} }\n"
        self.run_cached(self.write("b.c", callee), functions=2)
        self.assertEqual(self.run_cached(self.write("b.c", "\n" + callee), functions=2), 2)

    def test_options_and_types_are_part_of_the_key(self):
        self.assertEqual(self.run_cached("--metric", "calls:leaf"), 0)
        self.run_cached("--entry", "top")
        self.write("a.c", LEAF.replace("int limit", "unsigned char limit") + REST)
        self.assertLess(self.run_cached(), 6)

    def test_a_changed_header_is_parsed_again(self):
        self.write("a.c", '#include "step.h"\n' + LEAF.replace("i++", "i += STEP") + REST)
        self.write("late/step.h", "#define STEP 1\n")
        flags = ["--", "-Iearly", "-Ilate"]
        self.run_cached(*flags)
        self.write("late/step.h", "#define STEP 2\n")
        self.assertEqual(self.run_cached(*flags), 3)
        # This one hides the other.
        self.write("early/step.h", "#define STEP 3\n")
        self.assertEqual(self.run_cached(*flags), 3)

    def test_flags_and_the_configuration_are_part_of_the_key(self):
        self.write("a.c", LEAF.replace("i++", "i += STEP") + REST)
        self.run_cached("--", "-DSTEP=2")
        self.assertEqual(self.run_cached("--", "-DSTEP=3"), 3)
        self.write(".tickbound", "inputs:\n  - {function: apart, input: n, max: 9}\n")
        self.assertEqual(self.run_cached("--", "-DSTEP=3"), 5)

    def test_a_stored_report_comes_with_its_warnings_and_its_status(self):
        self.write(".tickbound", "budgets:\n  - {function: top, limit: 3}\n  - {function: absent, limit: 3}\n")
        for format in ["text", "html", "sarif"]:
            runs = [self.tool("a.c", "--format", format, *cache, status=1)
                    for cache in [[], ["--cache", "cache"], ["--cache", "cache"]]]
            self.assertIn("matches no function", runs[0].stderr)
            self.assertEqual(len({(run.stdout, run.stderr) for run in runs}), 1)

    def test_figures_in_context_are_kept_by_function(self):
        self.run_cached("--entry", "top")
        self.write("a.c", LEAF + REST.replace("n -= 2", "n -= 3"))
        self.assertEqual(self.run_cached("--entry", "top"), 5)

    def test_verdicts_are_kept(self):
        source = "#include <assert.h>\nvoid f(int n) {{ if (n > 0) assert(n > {}); }}\n"
        command = ["verify", self.write("v.c", source.format(0)), "--cache", "cache", "--timings"]
        self.assertNotIn("from the cache", self.tool(*command).stderr)
        self.assertIn("1 of 1 assertions from the cache", self.tool(*command).stderr)
        self.write("v.c", source.format(1))
        self.tool(*command, status=1)

    def test_the_oldest_entries_are_evicted_and_no_other_file(self):
        cache = self.folder / "cache"
        for age, name in enumerate(["a" * 32, "b" * 32, "notes.txt"], 1):
            (cache / name).write_bytes(bytes(700_000))
            os.utime(cache / name, (0, time.time() - 1000 * age))
        self.assertEqual(self.run_cached("--cache-limit", "1"), 6)
        self.assertEqual([(cache / name).exists() for name in ["a" * 32, "b" * 32, "notes.txt"]], [True, False, True])

    def test_a_damaged_entry_is_computed_again(self):
        entries = sorted((self.folder / "cache").iterdir())
        damages = [lambda data: data[:len(data) // 2], lambda data: data[:-1] + bytes([data[-1] ^ 1]),
                   lambda data: b"", lambda data: entries[0].read_bytes()]
        for index, entry in enumerate(entries):
            entry.write_bytes(damages[index % len(damages)](entry.read_bytes()))
        self.assertEqual(self.run_cached(), 0)
        self.assertEqual(self.run_cached(), 6)

    def test_what_a_timeout_cut_short_is_not_kept(self):
        self.tool("a.c", "--cache", "hurried", "--timeout", "1e-9")
        self.assertEqual(self.tool("a.c", "--cache", "hurried").stdout, self.tool("a.c").stdout)

    def test_runs_may_share_it(self):
        runs = [subprocess.Popen([TOOL, "a.c", "--cache", "new"], cwd=self.folder, stdout=subprocess.PIPE, text=True)
                for _ in range(3)]
        self.assertEqual([run.communicate()[0] for run in runs], [self.tool("a.c").stdout] * 3)

    def test_a_file_in_its_place_is_an_error(self):
        self.assert_refused(["a.c", "--cache", "a.c"], "cannot use `a.c` as the cache")


class Shards(ToolTest):
    def test_they_merge_into_the_bytes_of_one_run(self):
        self.write("a.c", LEAF + REST)
        for options in [[], ["--entry", "top", "--at", "n=5"]]:
            subprocess.run(["parallel", "--will-cite", TOOL, "a.c", *options, "--shard", "{}/3", "--format", "json",
                            "-o", "{}.json", ":::", "1", "2", "3"], cwd=self.folder, check=True, capture_output=True,
                           env={**os.environ, "PARALLEL_HOME": str(self.folder)})
            counts = [len(json.loads((self.folder / f"{k}.json").read_text())["functions"]) for k in (1, 2, 3)]
            self.assertEqual((sum(counts), min(counts) > 0), (6, True))
            self.assertEqual(self.tool("report", "3.json", "1.json", "2.json", "--format", "json").stdout,
                             self.tool("a.c", *options, "--format", "json").stdout)

    def test_a_shard_out_of_range_is_refused(self):
        for shard in ["0/2", "3/2", "2", "a/b", "-1/2"]:
            self.assert_refused(["a.c", f"--shard={shard}"], "--shard takes I/N")


class Failures(ToolTest):
    def first_worker_of(self, process):
        while process.poll() is None:
            if children := subprocess.run(["pgrep", "-P", str(process.pid)], capture_output=True).stdout.split():
                return int(children[0])
            time.sleep(0.01)
        self.fail("no worker was seen")

    def test_a_killed_worker_costs_its_function_and_the_callers_their_bounds(self):
        # Enough work in the first worker for it to be caught.
        nest = "".join(f"for (int i{k} = 0; i{k} < n; i{k}++)\n" for k in range(8))
        self.write("a.c", "void leaf(int n) {\n" + (nest + ";\n") * 10 + "}\n"
                   "void top(int n) {\n  for (int i = 0; i < n; i++) leaf(n);\n}\n"
                   "void apart(int n) {\n  while (n > 0) n -= 2;\n}\n")
        with subprocess.Popen([TOOL, "a.c", "-j", "1", "--format", "json", "--timings"], cwd=self.folder,
                              stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
            # By then the parser's worker has ended.
            self.assertIn("parsing", process.stderr.readline())
            os.kill(self.first_worker_of(process), signal.SIGKILL)
            output, log = process.communicate(timeout=60)
        self.assertEqual(process.returncode, 3)
        self.assertIn("the analysis of `leaf` failed: Killed", log)
        kinds = {function["name"]: [item["kind"] for item in function["obstacles"]]
                 for function in json.loads(output)["functions"]}
        self.assertEqual(kinds, {"leaf": ["internal-fault"], "top": ["internal-fault"], "apart": []})

    def test_a_crash_of_the_parser_costs_one_file(self):
        files = [self.write("a.c", LEAF), self.write("b.c", "#pragma clang __debug crash\n"),
                 self.write("c.c", "extern int limit;\n" + REST)]
        for jobs in "12":
            report = self.json(*files, "-j", jobs, status=3)
            self.assertEqual([(error["file"], error["kind"]) for error in report["errors"]],
                             [("b.c", "internal-fault")])
            self.assertEqual(report["functions"], self.json("a.c", "c.c")["functions"])

    def test_a_crash_of_the_parser_on_the_only_file_is_reported_alike(self):
        report = self.json(self.write("b.c", "#pragma clang __debug crash\n"), status=3)
        self.assertEqual([(error["file"], error["kind"]) for error in report["errors"]], [("b.c", "internal-fault")])

    def test_a_file_whose_parser_is_killed_is_parsed_again(self):
        # Enough to parse for the worker to be caught.
        files = [self.write("a.c", "int unused(int);\n" * 300_000 + LEAF),
                 self.write("b.c", "extern int limit;\n" + REST)]
        with subprocess.Popen([TOOL, *files, "-j", "1", "--format", "json"], cwd=self.folder,
                              stdout=subprocess.PIPE, text=True) as process:
            os.kill(self.first_worker_of(process), signal.SIGKILL)
            output, _ = process.communicate(timeout=60)
        self.assertEqual(process.returncode, 0)
        self.assertEqual(json.loads(output), self.json(*files))
