"""`tickbound measure`: what the probes count, what they leave alone, and how records are held against a report."""

import json
import os
import subprocess

from support import LINEAR, ROOT, TOOL, ToolTest

SCAN = LINEAR + "int main(void) {\n  scan(3);\n  scan(10);\n  return 0;\n}\n"


class MeasureTest(ToolTest):
    def analyse(self, *arguments):
        self.tool("--format", "json", "-o", "r.json", *arguments)

    def build(self, *command, compiler="gcc"):
        return self.tool("measure", "build", "r.json", compiler, *command)

    def run_program(self, status=0):
        result = subprocess.run(["./a.out"], cwd=self.folder, capture_output=True, text=True, timeout=120)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def check(self, status=0):
        return {item["name"]: item for item in self.json("measure", "check", "r.json", status=status)["measurements"]}

    def measure(self, source, *options, flags=(), compiler="gcc", status=0):
        self.analyse(self.write("a.c", source), *options, "--", *flags)
        self.assertEqual(self.build("-w", *flags, "-I", ROOT / "include", "a.c", compiler=compiler).stderr, "")
        self.run_program(status)
        return self.check()

    def edit_report(self, change):
        report = json.loads((self.folder / "r.json").read_text())
        change({function["name"]: function for function in report["functions"]})
        self.write("r.json", json.dumps(report))


def shift(bound, amount):
    bound["expr"], bound["cases"] = f"{bound['expr']} + {amount}".replace("+ -", "- "), []


LINKED = """
struct node { struct node *next, *child; };
static struct node a, b, c, d, *table[2] = {&d, &a};
int length(struct node *at) { int n = 0; for (; at; at = at->next) n++; return n; }
int count(struct node *at) { return at ? count(at->next) + count(at->child) + 1 : 0; }
void search(struct node *at, int key) { for (; at; key /= 2) at = key & 1 ? at->next : at->child; }
void circle(struct node *start) { for (struct node *at = start->next; at != start; at = at->next) {} }
void lookup(int key) { for (struct node *at = table[key & 1]; at; at = at->next) {} }
int main(void) {
  a.next = &b, b.next = &c, a.child = &d;
  length(&a), count(&a), search(&a, 3), lookup(1);
  c.next = &a;
  circle(&a);
  return 0;
}
"""
OPEN = """
volatile int left;
static void pay(int n) { for (int i = 0; i < n; i++) {} }
void each(int n, void (*visit)(int)) { for (int i = 0; i < n; i++) visit(i); }
void drain(int n) { while (left-- > 0) pay(n); }
void twice(void) { left = 5; drain(0); left = 2; drain(0); }
void descend(void) { if (left-- > 0) descend(); }
int main(void) {
  each(4, pay);
  twice();
  left = 3;
  descend();
  return 0;
}
"""


class SizesAndUnknowns(MeasureTest):
    def test_it_reads_the_sizes_of_linked_structures(self):
        for compiler in ["gcc", "clang-19"]:
            (self.folder / "r.json.records").unlink(missing_ok=True)
            found = self.measure(LINKED, compiler=compiler)
            self.assertEqual([found[name]["dearest"]["inputs"] for name in ["length", "count", "search", "circle"]],
                             [{"nodes_at": 3}, {"nodes_at": 4}, {"height_at": 3}, {"ring_start": 3}])
            self.assertEqual(found["lookup"]["dearest"], {"measured": 3, "bound": 3, "inputs": {"longest_table": 3}})

    def test_a_cycle_is_no_size(self):
        source = LINKED.replace("search(&a, 3), ", "").replace("circle(&a);", "search(&a, 0);")
        nearest = self.measure(source)["search"]["nearest"]
        self.assertNotIn("height_at", nearest["inputs"] if nearest else {})

    def test_unknowns_get_the_values_of_the_run(self):
        found = self.measure(OPEN)
        self.assertEqual(found["each"]["dearest"], {"measured": 14, "bound": 20, "inputs": {"n": 4, "cost_visit": 3}})
        self.assertEqual(found["twice"]["dearest"]["inputs"]["turns_drain_1"], 5)
        self.assertEqual(found["descend"]["dearest"]["inputs"], {"activations_descend": 4})

    def test_an_open_bound_that_is_too_low_is_caught(self):
        self.measure(OPEN)
        self.edit_report(lambda functions: [
            functions["each"]["peak"]["upper"][part].update(expr="n + cost_visit") for part in ["open", "headline"]])
        (broken,) = self.check(status=1)["each"]["broken"]
        self.assertEqual((broken["name"], broken["example"]["bound"]), ("peak.upper.open", 7))

    def test_the_work_of_the_library_counts(self):
        source = ("#include <string.h>\n"
                  "int f(char *to, const char *s) { strcpy(to, s); return strchr(s, 'c') != 0; }\n"
                  "size_t g(const char *s) { return strlen(s); }\n"
                  'int main(void) { char to[9]; f(to, "abcde"); return g("abc") != 3; }')
        found = self.measure(source, "--metric", "work")
        self.assertEqual(found["f"]["dearest"]["measured"], 2 + 6 + 3)
        self.assertEqual(found["g"]["dearest"], {"measured": 5, "bound": 5, "inputs": {"strlen_s": 3}})


class Verdicts(MeasureTest):
    def test_it_says_how_near_the_runs_came(self):
        scan = self.measure(SCAN)["scan"]
        self.assertEqual((scan["calls"], scan["checked_calls"], scan["checked_loops"]), (2, 2, 1))
        self.assertEqual(scan["dearest"], {"measured": 10, "bound": 10, "inputs": {"n": 10}})
        text = self.tool("measure", "check", "r.json").stdout
        self.assertRegex(text, r"scan +2 +2 +100% +10 of 10 at n = 10")
        self.assertIn("No bound is broken.", text)

    def test_each_bound_that_is_off_by_one_is_caught(self):
        self.measure(SCAN)
        original = (self.folder / "r.json").read_text()
        for name in ["peak.upper", "final.upper", "peak.lower", "final.lower", "upper", "lower"]:
            with self.subTest(name):
                self.write("r.json", original)
                part, _, side = name.rpartition(".")
                amount = -1 if side == "upper" else 1
                self.edit_report(lambda functions: shift(
                    (functions["scan"][part] if part else functions["scan"]["loops"][0])[side], amount))
                (broken,) = self.check(status=1)["scan"]["broken"]
                self.assertEqual((broken["name"], broken["distinct_inputs"]), (name, 2))
                self.assertEqual(broken["example"], {"measured": 3, "bound": 3 + amount, "inputs": {"n": 3}})
        self.assertIn("a.c:2:3: broken: a loop of `scan` ran 3 times at n = 3, but its bound `lower` is 4",
                      self.tool("measure", "check", "r.json", status=1).stdout)

    def test_a_figure_in_context_is_checked(self):
        self.measure(SCAN, "--entry", "main")
        self.edit_report(lambda functions: functions["scan"]["loops"][0].update(in_context=9))
        self.assertEqual([item["name"] for item in self.check(status=1)["scan"]["broken"]], ["in_context"])

    def test_runs_add_up(self):
        self.measure(SCAN)
        self.run_program()
        self.assertEqual(self.check()["scan"]["calls"], 4)

    def test_a_run_that_never_returns_is_seen(self):
        found = self.measure("#include <signal.h>\nvoid spin(void) { for (int i = 0;; i++) if (i == 5000) raise(9); }\n"
                             "int main(void) { spin(); }\n", status=-9)
        self.assertGreater(found["spin"]["highest_peak"], 4000)


class Counting(MeasureTest):
    def test_turns_and_calls_are_those_of_the_contract(self):
        source = """#include <stdarg.h>
#include <string.h>
static int one(void) { return 1; }
void skips(int n) { while (n-- > 0) if (n & 1) continue; else one(); }
void leaves(int n) { do { if (n == 2) break; } while (--n); do one(); while (0); }
void jumps(int n) { again: if (--n > 0) goto again; }
void duff(int n) { switch (n & 1) { case 0: do { one(); case 1: one(); } while ((n -= 2) > 0); } }
void library(char *p, ...) { va_list v; va_start(v, p); va_end(v); memset(p, 0, __builtin_expect(sizeof one(), 0)); }
void dangles(int n) { if (n > 9) for (;;) break; else one(); }
void hinted(int n) {
#pragma GCC unroll 2
  for (int i = 0; i < n; i++) {}
}
int main(void) { char b[9]; skips(4); leaves(5); jumps(4); duff(3); library(b); dangles(1); hinted(6); return 0; }
"""
        for compiler, flags in [("gcc", ["-O2"]), ("clang-19", [])]:
            with self.subTest(compiler):
                peaks = {name: item["highest_peak"] for name, item in
                         self.measure(source, flags=flags, compiler=compiler).items()}
                self.assertEqual(peaks, {"one": 0, "skips": 6, "leaves": 4, "jumps": 3, "duff": 4, "library": 1,
                                         "dangles": 1, "hinted": 6, "main": 32})
                (self.folder / "r.json.records").unlink()

    def test_ticks_have_a_high_water_mark_and_a_false_assumption_voids_the_run(self):
        found = self.measure("#include <tickbound.h>\nvoid f(int n) { tickbound_assume(n < 9); tick(n); tick(-2); }\n"
                             "int main(void) { f(5); f(50); return 0; }\n")
        self.assertEqual(found["f"]["dearest"], {"measured": 5, "bound": 5, "inputs": {"n": 5}})

    def test_the_heap_is_counted_through_pointers_too(self):
        found = self.measure("#include <stdlib.h>\n#include <string.h>\nstatic void *(*const get)(size_t) = malloc;\n"
                             'void f(int n) { char *p = get(n); p = realloc(p, 50); free(strdup("abc")); free(p); '
                             "free(calloc(2, 9)); }\nint main(void) { f(7); return 0; }\n", "--metric", "heap")
        self.assertEqual(found["f"]["highest_peak"], 54)

    def test_calls_of_one_function(self):
        self.assertEqual(self.measure(SCAN, "--metric", "calls:scan")["main"]["highest_peak"], 2)

    def test_a_longjmp_or_an_exit_ends_the_calls_that_it_leaves(self):
        found = self.measure("#include <setjmp.h>\n#include <stdlib.h>\nstatic jmp_buf b;\n" + LINEAR +
                             "static int fail(void) { scan(3); longjmp(b, 1); }\n"
                             "static void outer(void) { scan(fail()); }\n"
                             "int main(void) { if (!setjmp(b)) outer(); scan(100); exit(0); }\n")
        self.assertEqual([found[name]["highest_peak"] for name in ["fail", "outer"]], [5, 6])

    def test_threads_and_processes_share_the_records(self):
        found = self.measure("#include <pthread.h>\n#include <sys/wait.h>\n#include <unistd.h>\n" + LINEAR +
                             "static void *work(void *p) { for (int i = 0; i < 5000; i++) scan(i % 50); return p; }\n"
                             "int main(void) { pthread_t t; fork(); pthread_create(&t, 0, work, 0); work(0);\n"
                             "  pthread_join(t, 0); wait(0); return 0; }\n", flags=["-pthread"])
        self.assertEqual((found["scan"]["checked_calls"], found["scan"]["highest_peak"]), (20000, 49))

    def test_a_callee_built_without_probes_breaks_no_lower_bound(self):
        self.analyse(self.write("a.c", "void scan(int);\nint main(void) { scan(9); return 0; }\n"),
                     self.write("b.c", LINEAR))
        subprocess.run(["gcc", "-c", "b.c"], cwd=self.folder, check=True)
        self.build("a.c", "b.o")
        self.run_program()
        self.assertEqual(self.check()["main"]["dearest"], {"measured": 1, "bound": 10, "inputs": {}})


class Inputs(MeasureTest):
    def test_each_kind_of_input_is_read(self):
        found = self.measure("""struct inner { unsigned few : 3; };
struct outer { int pad; struct inner *in; };
static unsigned long most;
void f(const struct outer *o, const char *s, const int *p, const int *end) {
  for (unsigned i = 0; i < o->in->few; i++) {}
  while (*s) s++;
  for (; p < end; p++) {}
  for (unsigned long i = 0; i < most >> 62; i++) {}
}
int main(void) { struct inner i = {5}; struct outer o = {0, &i}; int a[4]; most = -1; f(&o, "ab", a, a + 4); return 0; }
""")
        self.assertEqual(found["f"]["dearest"]["inputs"],
                         {"o_in_few": 5, "strlen_s": 2, "end_minus_p": 4, "most": 2**64 - 1})

    def test_an_input_that_cannot_be_read_is_left_out(self):
        found = self.measure("""#include <errno.h>
#include <string.h>
#include <sys/mman.h>
int nondet(void) __attribute__((weak));
void f(const int *n, const char *s) { if (nondet) { for (int i = 0; i < *n; i++) {} while (*s) s++; } }
int main(void) {
  char *page = mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  int n = 2;
  mprotect(page + 4096, 4096, PROT_NONE);
  memset(page, 'x', 4096);
  errno = 0;
  f(0, ""); f((int *)(page + 4096), ""); f(&n, page); f(&n, "abc");
  return errno;
}
""")
        self.assertEqual((found["f"]["calls"], found["f"]["checked_calls"]), (4, 1))

    def test_a_static_of_another_file_is_not_taken_for_this_ones(self):
        self.analyse(self.write("a.c", "static int n = 1;\nvoid g(void);\nvoid f(void) { g(); }\n"
                                       "int main(void) { f(); return --n; }\n"),
                     self.write("b.c", "static int n = 7;\nvoid g(void) { for (int i = 0; i < n; i++) {} }\n"))
        self.build("a.c", "b.c")
        self.run_program()
        found = self.check()
        self.assertEqual((found["f"]["checked_calls"], found["g"]["dearest"]["inputs"]), (0, {"n": 7}))


class Builds(MeasureTest):
    def setUp(self):
        super().setUp()
        self.analyse(self.write("src/a.c", SCAN))

    def test_a_build_keeps_its_outputs_and_dependency_files(self):
        self.write("flags", "-c -MMD -MF a.d\n")
        self.build("@flags", "-Wall", "-Werror", "-x", "c", "src/a.c")
        self.assertIn("a.o: src/a.c", (self.folder / "a.d").read_text())
        self.build("a.o")
        self.run_program()
        self.assertEqual(self.check()["scan"]["calls"], 2)
        self.assertNotIn("tickbound", self.build("-E", "src/a.c").stdout)

    def test_strict_c89(self):
        found = self.measure("int f(n) int n; { int i; for (i = 0; i < n; i++) {} return 0; }\n"
                             "int main(void) { return f(4); }\n", flags=["-std=c89", "-pedantic-errors"])
        self.assertEqual(found["f"]["dearest"]["measured"], 4)

    def test_the_compilers_own_errors_come_through(self):
        self.write("b.c", "int f( {\n")
        self.assertIn("b.c:1", self.tool("measure", "build", "r.json", "gcc", "-c", "b.c", status=1).stderr)

    def test_copies_build_with_no_flags(self):
        self.tool("measure", "copy", "r.json", "--into", "copies", "--records", "kept", "gcc", "src/a.c")
        subprocess.run(["gcc", "copies/src/a.c"], cwd=self.folder, check=True)
        self.run_program()
        self.assertEqual(self.json("measure", "check", "r.json", "--records", "kept")["totals"]["checked_calls"], 3)
        self.assert_refused(["measure", "copy", "r.json", "--into", ".", "gcc", "src/a.c"], "would overwrite")

    def test_what_cannot_be_measured_is_said(self):
        self.write("src/a.c", "\n" + SCAN)
        self.assertIn("`scan` is not measured, since the report has it at src/a.c:1", self.build("src/a.c").stderr)
        self.write("b.c", "int main(void) { int inner(void) { return 0; } return inner(); }\n")
        self.assertIn("`main` is not measured, since Clang cannot read it", self.build("b.c").stderr)
        self.run_program()
        self.write("b.c", "int tickbound_turn;\nint main(void) { return 0; }\n")
        self.assertIn("built without probes", self.build("b.c").stderr)
        self.run_program()

    def test_records_of_another_report_are_refused_and_then_replaced(self):
        self.build("src/a.c")
        self.run_program()
        self.analyse("src/a.c", "--metric", "calls:scan")
        self.assert_refused(["measure", "check", "r.json"], "another report")
        os.rename(self.folder / "a.out", self.folder / "old")
        self.build("src/a.c")
        self.run_program()
        old = subprocess.run(["./old"], cwd=self.folder, capture_output=True, text=True, check=True)
        self.assertIn("nothing is recorded", old.stderr)
        self.assertEqual(self.check()["scan"]["calls"], 2)

    def test_damaged_records(self):
        self.build("src/a.c")
        self.run_program()
        with open(self.folder / "r.json.records", "r+b") as file:
            file.seek(16)
            file.write(b"\x7f" * 8)
        self.assert_refused(["measure", "check", "r.json"], "is damaged")

    def test_bad_usage(self):
        self.assert_refused(["measure", "check", "r.json"], "there are no records")
        self.assert_refused(["measure", "build", "r.json"], "the compiler's command")
        self.assert_refused(["measure", "build", "r.json", "no-such-cc", "src/a.c"], "cannot find the compiler")
        self.assert_refused(["measure", "build", "r.json", "--records", TOOL, "gcc", "src/a.c"],
                            "not a file of records")
        self.assert_refused(["measure"], "subcommand")
        self.analyse("src/a.c", "--metric", "stack")
        self.assert_refused(["measure", "check", "r.json"], "`stack` cannot be measured")
