"""What a released version wrote, or took, still opens whole."""

import json
import shutil

import jsonschema
from support import ROOT, ToolTest

RELEASES = sorted(folder for folder in (ROOT / "tests" / "released").iterdir() if folder.is_dir())
# A stored report holds a broken budget, or an assertion that fails.
STATUSES = {"ticks.json": 1, "heap.json": 0, "stack.json": 0, "verify.json": 1}


class Released(ToolTest):
    def releases(self):
        self.assertTrue(RELEASES)
        for release in RELEASES:
            shutil.copytree(release, self.folder, dirs_exist_ok=True)
            yield release.name

    def stored(self, name):
        return json.loads((self.folder / name).read_text())

    def test_reports_come_back_with_every_field(self):
        schema = json.loads((ROOT / "docs" / "report.schema.json").read_text())
        for release in self.releases():
            for name, status in STATUSES.items():
                with self.subTest(release=release, report=name):
                    jsonschema.validate(self.stored(name), schema)
                    again = self.json("report", name, status=status)
                    for function in again["functions"]:
                        worst = function["peak"]["upper"]
                        self.assertEqual((worst.pop("headline") or {}).get("expr"), worst["expr"])
                    self.assertEqual(again | {"tool": None}, self.stored(name) | {"tool": None})
                    for form in ["text", "html", "sarif", "markdown"]:
                        self.assertIn("program.c", self.tool("report", name, "--format", form, status=status).stdout)

    def test_a_stored_report_is_a_baseline_for_todays(self):
        for release in self.releases():
            with self.subTest(release):
                self.tool("program.c", "--format", "json", "-o", "now.json", status=1)
                changes = self.json("diff", "ticks.json", "now.json")["changes"]
                self.assertLessEqual({change["verdict"] for change in changes}, {"equal", "cheaper", "gained"})

    def test_each_setting_has_the_effect_that_it_had(self):
        def effects(report):
            return {function["name"]: ([budget["holds"] for budget in function.get("budgets", [])],
                                       sorted(item["message"] for item in function["assumptions"]
                                              if item["kind"].startswith("configured")))
                    for function in report["functions"]}

        for release in self.releases():
            for metric, status in [("ticks", 1), ("heap", 0)]:
                with self.subTest(release=release, metric=metric):
                    self.assertEqual(effects(self.json("program.c", "--metric", metric, status=status)),
                                     effects(self.stored(metric + ".json")))
