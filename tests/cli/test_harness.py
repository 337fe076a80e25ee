"""The harness itself: it must measure what a run costs, and must notice a false bound."""

from harness.c_source import Source
from harness.native import Experiment, Laboratory
from harness.soundness import false_bounds
from support import ToolTest, bound, entry
from verdict import decide


class Harness(ToolTest):
    def observe(self, text, metric, n=4):
        (runs,) = Laboratory(self.folder).observe(
            Source(text), [Experiment("f", [{"n": n}])], {"f": entry("f", bound(None))}, metric)
        return runs

    def test_iterations_are_turns_and_calls(self):
        (seen,) = self.observe("""void g(void) {}
            void f(int n) {
              for (int i = 0; ; i++) { if (i == n) break; if (i) continue; g(); }
              do {} while (0);
              again: if (--n > 0) goto again;
            }""", "iterations")
        self.assertEqual(seen.costs["final", "upper"], 4 + 1 + 3)
        self.assertEqual({(line, side): count for ((line, _), side), count in seen.loops.items()},
                         {(3, "upper"): 5, (3, "lower"): 5, (4, "upper"): 1, (4, "lower"): 1})

    def test_turns_are_those_of_any_activation(self):
        (seen,) = self.observe("""void g(int n) { while (n--) {} }
            void f(int n) { for (int i = n; i < 6; i++) {} if (n > 1) f(n - 1); else g(7); }""", "iterations")
        self.assertEqual({line: count for (line, _), count in seen.turns.items()}, {1: 7, 2: 5})
        self.assertEqual({(line, side): count for ((line, _), side), count in seen.loops.items()},
                         {(2, "upper"): 2, (2, "lower"): 2})

    def test_an_aborted_run_counts_for_the_peak_alone(self):
        (seen,) = self.observe("void f(int n) { tick(n); if (nondet()) { tick(9); abort(); } tick(-1); }", "ticks")
        self.assertEqual(seen.costs, {("final", "lower"): 3, ("final", "upper"): 3,
                                      ("peak", "lower"): 4, ("peak", "upper"): 13})

    def test_undefined_runs_are_discarded(self):
        self.assertEqual(self.observe("void f(int n) { tick(1); n += 2147483647; }", "ticks"), [])

    def test_a_false_case_is_noticed(self):
        runs = self.observe("void f(int n) { tick(n); }", "ticks")
        for case, faults in [("n", 0), ("n - 1/2", 2)]:
            function = {**entry("f", bound("2*n", cases=[("n > 3", case)])), "never_returns": False}
            self.assertEqual(len(false_bounds(function, runs)), faults)

    def test_verdicts_against_c4b(self):
        for ours, precondition, verdict in [
                (bound("max(0, n - 1)"), None, "tighter"), (bound("n + max(0, -n)"), None, "equal"),
                (bound("max(0, n) + floor(max(0, n)/2147483647)"), None, "looser"), (bound(None), None, "looser"),
                (bound("max(0, 2*n - 9)"), None, "incomparable"), (bound("sqrt(n)"), None, "unknown"),
                (bound("max(0, ceil(n/2) + floor(1/2*n))"), None, "equal"),
                (bound("pow(max(0, n), 2)"), None, "looser"),
                (bound("max(0, n)", cases=[("n > 5", "5")]), None, "tighter"),
                (bound("max(0, n)", cases=[("n > 5", "5")]), "n < 5", "equal")]:
            self.assertEqual(decide(ours, "max(0, n)", precondition), verdict, ours)
