"""A scratch folder and a way to call tickbound in it."""

import json
import os
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
TOOL = Path(os.environ.get("TICKBOUND", ROOT / "build" / "tickbound")).resolve()

LINEAR = "void scan(int n) {\n  for (int i = 0; i < n; i++) {}\n}\n"
QUADRATIC = "void scan(int n) {\n  for (int i = 0; i < n; i++)\n    for (int j = 0; j < n; j++) {}\n}\n"
ENDLESS = "int nondet(void);\nvoid poll(void) {\n  while (nondet()) {}\n}\nvoid serve(void) { poll(); }\n"
CONDITIONAL = "void chase(int n) {\n  while (n != 0) n--;\n}\n"


def bound(expr, degree=1, cases=()):
    known = expr is not None
    return {"expr": expr, "text": expr or "none", "growth": f"O(n^{degree})" if known else None,
            "degree": degree if known else None, "cases": [{"when": when, "expr": value} for when, value in cases]}


def entry(name, worst, inputs=("n",), file="a.c", line=1):
    """A function of a made-up report."""
    pair = {"upper": worst, "lower": bound("0", 0)}
    return {"name": name, "file": file, "line": line, "final": pair, "peak": pair, "loops": [], "assumptions": [],
            "inputs": [{"id": item, "source": item, "position": index} for index, item in enumerate(inputs)],
            "obstacles": []}


class ToolTest(unittest.TestCase):
    maxDiff = None

    def setUp(self):
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text)
        return name

    def write_report(self, name, functions, **fields):
        return self.write(name, json.dumps({
            "format_version": 1, "tool": {"name": "tickbound", "version": "0.1.0"}, "metric": "iterations",
            "functions": functions, "errors": [], **fields}))

    def tool(self, *arguments, status=0, **options):
        options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **options}
        result = subprocess.run([TOOL, *arguments], cwd=self.folder, text=True, timeout=300, **options)
        self.assertEqual(result.returncode, status, f"{result.stdout}\n{result.stderr}")
        return result

    def json(self, *arguments, status=0, format="json"):
        end = arguments.index("--") if "--" in arguments else len(arguments)
        return json.loads(self.tool(*arguments[:end], "--format", format, *arguments[end:], status=status).stdout)

    def assert_refused(self, arguments, cause):
        result = self.tool(*arguments, status=2)
        self.assertIn(cause, result.stderr)
        self.assertEqual(result.stdout, "")
