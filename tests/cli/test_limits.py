"""Input far beyond real code gets a refusal that names the cause, under a cap on memory and time."""

import os
import resource

from support import LINEAR, ToolTest


def cap():
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
    # ASan reserves terabytes of address space.
    if "ASAN_OPTIONS" not in os.environ:
        resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))


class Limits(ToolTest):
    def assert_spares_the_rest(self, name, cause):
        result = self.tool(name, self.write("good.c", LINEAR), status=2, preexec_fn=cap)
        self.assertIn(cause, result.stderr)
        self.assertIn("scan  O(n)", result.stdout)

    def test_nested_parentheses(self):
        self.write("a.c", "int f(int n) { return " + "(" * 50_000 + "n" + ")" * 50_000 + "; }\n")
        self.assert_spares_the_rest("a.c", "bracket nesting level exceeded")

    def test_a_long_sum(self):
        self.write("a.c", "int f(int n) {\n  return n" + " + n" * 200_000 + ";\n}\n")
        self.assert_spares_the_rest("a.c", "more than 20,000 tokens")

    def test_a_sum_within_the_limit_is_analysed(self):
        self.write("a.c", "void tick(int);\nvoid f(unsigned char n) {\n  tick(n" + " + n" * 1999 + ");\n}\n")
        self.assertIn("2000", self.tool("a.c", preexec_fn=cap).stdout)

    def test_macros_that_multiply(self):
        macros = "".join(f"#define M{k + 1} M{k} M{k}\n" for k in range(40))
        self.write("a.c", f"#define M0 ;\n{macros}M40\n")
        self.assert_spares_the_rest("a.c", "more than 10 million tokens")

    def test_a_binary_file(self):
        (self.folder / "a.c").write_bytes(bytes(range(256)) * 100)
        self.assert_spares_the_rest("a.c", "it is binary")

    def test_a_huge_file(self):
        os.truncate(self.folder / self.write("a.c", ""), 65 << 20)
        self.assert_spares_the_rest("a.c", "larger than 64 MiB")

    def test_a_device_without_end(self):
        self.assert_spares_the_rest("/dev/zero", "it is a device")
        self.assert_spares_the_rest(self.write("a.c", '#include "/dev/zero"\n'), "cannot open file '/dev/zero'")
        self.assert_refused(["report", "/dev/zero"], "/dev/zero")
        self.assertIn("/dev/zero", self.tool("good.c", "--config", "/dev/zero", status=2, preexec_fn=cap).stderr)
