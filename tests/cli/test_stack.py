"""The metric `stack`, against the depth that real runs reach."""

import subprocess
import sys

from support import ROOT, ToolTest

sys.path.insert(0, str(ROOT / "tests"))
from harness.formula import best_value  # noqa: E402

# Runs `run` on a painted stack of its own. The depth is the distance from its caller's stack pointer to the
# lowest byte that changed.
DRIVER = r"""
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <ucontext.h>
void run(int);
static unsigned char stack[1 << 20];
static int input;
static unsigned char* top;
static void start(void) {
  top = __builtin_dwarf_cfa();
}
static void enter(void) {
  start();
  run(input);
  __asm__ volatile("");
}
int main(int count, char** arguments) {
  ucontext_t outer, inner;
  input = atoi(arguments[count - 1]);
  memset(stack, 0xA5, sizeof stack);
  getcontext(&inner);
  inner.uc_stack = (stack_t){.ss_sp = stack, .ss_size = sizeof stack};
  inner.uc_link = &outer;
  makecontext(&inner, enter, 0);
  swapcontext(&outer, &inner);
  unsigned char* lowest = stack;
  while (*lowest == 0xA5) ++lowest;
  printf("%td\n", top - lowest);
}
"""
LEAF = "static void leaf(void) {}\nvoid run(void) { leaf(); }\n"


class RealRuns(ToolTest):
    def execute(self, *command):
        return subprocess.run(command, cwd=self.folder, check=True, capture_output=True, text=True).stdout

    def test_the_bound_covers_each_run_and_is_close_without_optimisation(self):
        self.execute("gcc", "-O0", "-c", self.write("driver.c", DRIVER))
        programs = sorted((ROOT / "tests" / "stack").glob("*.c"))
        self.assertGreaterEqual(len(programs), 10)
        for program in programs:
            for compiler, level in [(name, level) for name in ("gcc", "clang-19") for level in ("-O0", "-O2")]:
                with self.subTest(program=program.name, compiler=compiler, level=level):
                    self.execute(compiler, level, "-fstack-usage", "-c", program, "-o", "program.o")
                    self.execute("gcc", "driver.o", "program.o", "-o", "program")
                    (function,) = self.json(program, "--metric", "stack", "--stack-usage", "program.su",
                                            "--function", "run", "--no-loops")["functions"]
                    self.assertNotIn("estimated-frame", [item["kind"] for item in function["assumptions"]])
                    for n in (2, 9, 40):
                        depth = int(self.execute("./program", str(n)))
                        bound = best_value(function["peak"]["upper"], "upper", {"n": n})
                        self.assertIsNotNone(bound)
                        self.assertGreaterEqual(bound, depth)
                        if level == "-O0":
                            self.assertLessEqual(bound - depth, max(256, depth / 10))


class Listings(ToolTest):
    def function(self, listing, status=0):
        self.write("src/a.c", LEAF)
        usage = [] if listing is None else ["--stack-usage", self.write("a.su", listing)]
        return self.json("src/a.c", "--metric", "stack", "--function", "run", *usage, "--", "--target=arm-none-eabi",
                         status=status)["functions"][0]

    def worst(self, listing):
        return self.function(listing)["peak"]["upper"]["expr"]

    def test_clones_are_alternatives_and_parts_add_up(self):
        both = "src/a.c:2:6:run\t16\tstatic\nsrc/a.c:1:13:leaf\t24\tstatic\n"
        self.assertEqual(self.worst(both + "src/a.c:1:13:leaf.constprop\t40\tstatic\n"), "56")
        self.assertEqual(self.worst(both + "src/a.c:1:13:leaf.part.0\t40\tstatic\n"), "80")

    def test_a_file_of_the_same_name_in_another_folder_is_passed_over(self):
        self.assertEqual(self.worst("/w/src/a.c:2:6:run\t16\tstatic\n/w/src/a.c:1:13:leaf\t8\tstatic\n"
                                    "/w/lib/a.c:1:13:leaf\t800\tstatic\n"), "24")

    def test_a_dynamic_frame_that_the_source_does_not_explain_has_no_bound(self):
        function = self.function("src/a.c:2:6:run\t16\tdynamic\n")
        self.assertIsNone(function["peak"]["upper"]["expr"])
        self.assertEqual([item["kind"] for item in function["obstacles"]], ["dynamic-frame"])

    def test_without_figures_the_frames_are_called_estimates(self):
        self.assertIn("estimated-frame", [item["kind"] for item in self.function(None)["assumptions"]])

    def test_a_damaged_listing_is_an_error_and_is_not_used(self):
        function = self.function("src/a.c:2:6:run\t16\tstatic\nsrc/a.c:1:13:leaf\t2", status=2)
        self.assertIn("estimated-frame", [item["kind"] for item in function["assumptions"]])
