"""scripts/tidy.py must find in joined files what clang-tidy finds in each, and nothing else."""

import json
import re
import shutil
import subprocess
import unittest

from support import ROOT, ToolTest

PRIVATE = '#include "shared.h"\nnamespace { int twice(int n) { return 2 * n; } }\nint NAME() { return twice(1); }\n'


@unittest.skipUnless(shutil.which("clang-tidy-19"), "needs clang-tidy-19")
class Tidy(ToolTest):
    def findings(self, shared="", **files):
        self.write("cli/CMakeLists.txt", "")
        self.write("cli/shared.h", "#pragma once\n" + shared)
        paths = [self.folder / self.write(f"cli/{name}.cpp", text.replace("NAME", name))
                 for name, text in files.items()]
        self.write("compile_commands.json", json.dumps([
            {"directory": str(self.folder), "file": str(path), "command": f"c++ -std=c++20 -o a.o -c {path}"}
            for path in paths]))
        run = subprocess.run([ROOT / "scripts/tidy.py", "-p", self.folder, *paths], capture_output=True, text=True)
        found = sorted(set(re.findall(r"(\w+\.\w+:\d+):\d+: error: .*\[([a-z-]+)", run.stdout)))
        self.assertEqual(run.returncode, int(bool(found)), run.stdout + run.stderr)
        return found

    def test_private_names_may_clash(self):
        self.assertEqual(self.findings(a=PRIVATE, b=PRIVATE, c=PRIVATE), [])

    def test_findings_beside_a_clash(self):
        self.assertEqual(self.findings(a=PRIVATE, b=PRIVATE + "int* none = 0;\n", c='#include "shared.h"\n' * 2),
                         [("b.cpp:4", "modernize-use-nullptr"), ("c.cpp:2", "readability-duplicate-include")])

    def test_findings_in_headers(self):
        self.assertEqual(self.findings("inline int* none = 0;\n", a='#include "shared.h"\n', b=""),
                         [("shared.h:2", "modernize-use-nullptr")])

    def test_a_missing_header_hides_nothing(self):
        self.assertEqual(self.findings(a='#include "gone.h"\n', b="int* none = 0;\n"),
                         [("a.cpp:1", "clang-diagnostic-error"), ("b.cpp:1", "modernize-use-nullptr")])
