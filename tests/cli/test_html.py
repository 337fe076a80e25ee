"""Drives the HTML report in headless Chromium."""

import math
import os
import re
import shutil
import subprocess

from harness.formula import evaluate
from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait
from support import ENDLESS, LINEAR, QUADRATIC, ToolTest, bound, entry

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync"]
SOURCE = LINEAR + QUADRATIC.replace("scan", "grid") + ENDLESS + "void idle(void) {}\n"
EACH = "void each(int n, void (*visit)(int)) {\n  for (int i = 0; i < n; i++) visit(i);\n}\n"
SIZE = "max(0, n)"
# Reads what is drawn as a reader would: a raised part is a power of what stands just before it.
READ_ALOUD = """
const read = node => {
  if (node.nodeType === Node.TEXT_NODE) return node.data;
  const parts = [...node.childNodes].map(read);
  if (node.matches('.fraction')) return `{${parts.join('/')}}`;
  return node.matches('sup') ? `**(${parts.join('')})` : parts.join('');
};
return [...document.querySelectorAll('#rows td:nth-child(3) .math')].map(read);
"""


def value_of_drawing(text, values):
    for sign, python in [("·", "*"), ("−", "-"), ("\u00a0", ""), ("|[", "gap("), ("]|", ")"), ("⌊", "floor("),
                         ("⌋", ")"), ("⌈", "ceil("), ("⌉", ")"), ("log₂", "log2"), ("√", "sqrt"), ("{", "("),
                         ("}", ")")]:
        text = text.replace(sign, python)
    # A star with no operand before it reads memory; a number before a bracket multiplies.
    text = re.sub(r"(?<![\w)*])\*p", "target", text)
    text = re.sub(r"(?<=[\d)])(?=gap)", "*", text)
    return eval(text, {**vars(math), "gap": lambda a, b: max(0, b - a), **values})


def start_browser():
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    # Chromium will not start its sandbox as root.
    for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
        options.add_argument(flag)
    return webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options)


class Page(ToolTest):
    @classmethod
    def setUpClass(cls):
        cls.browser = start_browser()
        cls.addClassCleanup(cls.browser.quit)

    def tearDown(self):
        self.assertEqual([line for line in self.browser.get_log("browser") if line["level"] == "SEVERE"], [])

    def open(self, *arguments, width=1400, status=0):
        self.tool(*arguments, "--format", "html", "-o", "report.html", status=status)
        if self.browser.get_window_size()["width"] != width:
            self.browser.set_window_size(width, 900)
        self.browser.get((self.folder / "report.html").as_uri())

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def names(self):
        return self.browser.execute_script("return [...document.querySelectorAll('#rows a')].map(a => a.textContent)")

    def wait_for(self, name):
        WebDriverWait(self.browser, 30).until(lambda browser: browser.execute_script(
            "return document.activeElement.id === 'detail' && document.querySelector('h2 code').textContent") == name)

    def choose(self, name):
        self.browser.find_element(By.LINK_TEXT, name).click()
        self.wait_for(name)

    def texts(self, selector):
        return self.browser.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)", selector)

    def open_bounds(self, *arguments, **formulas):
        self.open("report", self.write_report("a.json", [
            entry(name, bound(expr), line=line) for line, (name, expr) in enumerate(formulas.items())]), *arguments)

    def type_in(self, label, value):
        self.find(f'input[aria-label="{label}, as a number"]').send_keys(Keys.CONTROL, "a", Keys.NULL, str(value))

    def press(self, *keys):
        for key in keys:
            self.browser.switch_to.active_element.send_keys(key)

    def test_sorting_by_name(self):
        self.open(self.write("a.c", SOURCE))
        self.assertEqual(self.names(), ["scan", "grid", "poll", "serve", "idle"])
        for _ in range(2):
            self.find("th:nth-child(1) button").click()
        self.assertEqual(self.names(), ["serve", "scan", "poll", "idle", "grid"])

    def test_sorting_by_growth_tells_logarithms_from_powers(self):
        logarithm = f"ceil(log2({SIZE} + 1))"
        self.open_bounds(none=None, log=logarithm, square=f"pow({SIZE}, 2)", n=SIZE, nlog=f"{SIZE}*{logarithm}",
                         power=f"pow(2, {SIZE})")
        self.find("th:nth-child(2) button").click()
        self.assertEqual(self.names(), ["power", "square", "nlog", "n", "log", "none"])
        self.find("th:nth-child(2) button").click()
        self.assertEqual(self.names(), ["log", "n", "nlog", "square", "power", "none"])

    def test_sorting_by_cost_starts_with_the_dearest_and_shows_the_inputs(self):
        self.open_bounds("--at", "n=10", none=None, square=f"pow({SIZE}, 2)", flat="500")
        self.find("th:nth-child(4) button").click()
        self.assertEqual(self.names(), ["flat", "square", "none"])
        self.assertEqual(self.texts("td:nth-child(4)"), ["500", "100", ""])
        self.assertIn("n = 10", self.find("#caption").text)

    def test_searching_and_opening_by_keyboard(self):
        self.open(self.write("a.c", SOURCE))
        self.press("/", "I", "d")
        self.assertEqual(self.names(), ["grid", "idle"])
        self.press(Keys.ARROW_DOWN, Keys.ARROW_DOWN, Keys.ENTER)
        self.wait_for("idle")
        self.press("/", Keys.ARROW_DOWN, Keys.ARROW_UP, Keys.ENTER)
        self.wait_for("grid")

    def test_each_drawn_formula_equals_its_expr(self):
        formulas = [f"1/3*pow(4, {SIZE}) - 1/3", f"pow(4/3, {SIZE})", "2*p*n + pow(p, 2)", "n*d - d + pow(d, 2)",
                    "max(0, n - 2*m + 1)*3/2", "n - (m - 1) - n/(2*m)", "-n*m + pow(-n, 2) + 90", "pow(pow(2, m), 2)",
                    "ceil(log2(n + 1/2)/log2(10))*floor(sqrt(n))", "floor((n + 1)/2)*max(n, min(m, 3))",
                    "5*max(0, -m + 9)", "pow(2, floor(n/2) + 1)*2/3*max(0, d)"]
        functions = [entry("f", bound(expr), "nmpd", line=line) for line, expr in enumerate(formulas)]
        for function in functions:
            function["inputs"][2]["source"], function["inputs"][3]["source"] = "*p", "end - start"
        self.open("report", self.write_report("a.json", functions))
        drawings = self.browser.execute_script(READ_ALOUD)
        for expr, drawing in zip(formulas, drawings, strict=True):
            with self.subTest(drawing):
                self.assertAlmostEqual(value_of_drawing(drawing, {"n": 7, "m": 2, "target": 5, "end": 14, "start": 3}),
                                       evaluate(expr, {"n": 7, "m": 2, "p": 5, "d": 11}))

    def test_unknowns_have_sliders(self):
        self.open(self.write("a.c", EACH + "int more(void);\nvoid all(void (*f)(void)) { while (more()) f(); }"),
                  "--at", "n=10,cost(visit)=7")
        self.assertEqual(self.texts("td:nth-child(3)")[1], "turns(a.c:5)·(cost(f) + 3) + 1")
        self.choose("each")
        self.assertEqual(self.find("#worst-figure").text, "90")
        self.find('input[aria-label="cost(visit)"]').send_keys(Keys.ARROW_RIGHT)
        self.assertEqual(self.find("#worst-figure").text, "100")

    def test_the_labels_of_an_axis_are_exact(self):
        self.open_bounds("--at", "n=50", f=f"{25 * 10**27}*{SIZE}")
        self.assertEqual(self.texts(".level"), ["0", "5e29", "1e30", "1.5e30", "2e30", "2.5e30"])

    def test_an_exponential_is_straight_on_the_log_scale_at_any_input(self):
        self.open_bounds(f=f"pow(2, {SIZE})")
        self.type_in("n", 5000)
        self.assertEqual(self.find("#worst-figure").text, "≈ 1.412e1505")
        self.assertTrue(self.find("#log-scale").is_selected())
        heights = [float(pair.split(",")[1]) for pair in self.find("polyline.worst").get_attribute("points").split()]
        self.assertGreater(heights[0] - heights[-1], 100)
        self.assertAlmostEqual(heights[len(heights) // 2], (heights[0] + heights[-1]) / 2, delta=1)

    def test_the_range_shrinks_and_zooms(self):
        self.open_bounds("--at", "n=1000000", f=SIZE)
        self.type_in("n", 100)
        ends = [self.find("input[type=range]").get_attribute("max")]
        for button in ["#zoom-in", "#zoom-out"]:
            self.find(button).click()
            ends.append(self.find("input[type=range]").get_attribute("max"))
        self.assertEqual(ends, ["200", "50", "200"])
        self.find("#log-scale").click()
        self.assertEqual(self.texts(".level"), ["0", "10", "100", "1K"])

    def test_a_figure_names_the_case_that_it_comes_from(self):
        function = entry("f", bound(f"2*{SIZE}", cases=[("n >= 100", "n")]))
        self.open("report", self.write_report("a.json", [function]), "--at", "n=100")
        self.assertEqual(self.texts("#worst-figure, #worst-source"), ["100", " by the case n when n ≥ 100"])
        self.type_in("n", 9)
        self.assertEqual(self.texts("#worst-figure, #worst-source"), ["18"])

    def test_an_obstacle_is_open_quotes_its_line_and_links_to_it(self):
        self.open(self.write("a.c", SOURCE))
        self.choose("serve")
        self.assertEqual(self.find(".obstacles .quote").text, "while (nondet()) {}")
        self.assertEqual(self.texts(".obstacles a"), ["a.c:10", "poll"])
        self.find(".obstacles a").click()
        self.wait_for("poll")
        self.assertIn("while (nondet())", self.find(".line.asked").text)
        self.find("#search").send_keys("depends on")
        self.assertEqual(self.names(), ["poll", "serve"])

    def test_the_first_screen_ranks_the_causes(self):
        self.open(self.write("a.c", EACH + SOURCE))
        self.assertEqual(self.texts(".causes button"), ["Blocks 2 functions", "Blocks 1 function"])
        self.assertIn("call: 'visit'", self.texts(".remedy")[1])
        self.find(".causes button").click()
        self.assertEqual(self.names(), ["poll", "serve"])

    def test_an_address_outlasts_a_new_function_and_a_reload(self):
        self.open(self.write("a.c", SOURCE))
        self.choose("grid")
        self.type_in("n", 12)
        self.tool(self.write("a.c", "void first(void) {}\n" + SOURCE), "--format", "html", "-o", "report.html")
        self.browser.refresh()
        self.assertEqual((self.names()[0], self.find("h2 code").text), ("first", "grid"))
        self.assertEqual(self.find("#worst-figure").text, "156")

    def test_functions_of_one_name_have_addresses_of_their_own(self):
        self.open(self.write("a.c", LINEAR), self.write("b.c", QUADRATIC))
        self.find("tr:nth-child(2) a").click()
        self.wait_for("scan")
        self.assertEqual(self.find(".place").text, "b.c:1")

    def test_a_search_keeps_the_history(self):
        for width in [1400, 500]:
            self.open(self.write("a.c", SOURCE), width=width)
            self.choose("grid")
            self.press("/", "idle", Keys.ENTER)
            self.wait_for("idle")
            self.browser.execute_script("history.go(arguments[0])", -1 if width == 1400 else -2)
            self.wait_for("grid")

    def test_a_merged_report_shows_its_violated_assertions(self):
        self.write("a.c", "#include <assert.h>\nvoid f(int n) {\n  assert(n != 7);\n}\n")
        self.tool("a.c", "--format", "json", "-o", "bounds.json")
        self.tool("verify", "a.c", "--format", "json", "-o", "verdicts.json", status=1)
        self.open("report", "bounds.json", "verdicts.json", status=1)
        self.assertIn("1 violated", self.find("#summary").text)
        self.assertRegex(self.find(".broken").text, r"(?s)n = 7.*assert\(n != 7\);")
        self.choose("f")
        self.assertIn("n = 7", self.find(".broken").text)

    def test_a_long_badge_stays_in_its_pane(self):
        growth = "O(" + " + ".join(f"state->window_{k}" for k in range(20)) + ")"
        self.open("report", self.write_report("a.json", [entry("f", bound(SIZE) | {"growth": growth})]))
        self.assertEqual(self.find("h2 .badge").text, growth)
        self.assertTrue(self.browser.execute_script(
            "return ['detail', 'scroller'].map(byId).every(pane => pane.scrollWidth <= pane.clientWidth)"))

    def test_the_flame_graph_follows_the_inputs(self):
        self.open(self.write("a.c", QUADRATIC), "--at", "n=10")
        self.assertEqual(self.texts(".flame"), ["loop :2 ≤ 110", "loop :3 ≤ 100"])
        self.type_in("n", 1)
        outer, inner = self.browser.find_elements(By.CSS_SELECTOR, ".flame")
        self.assertAlmostEqual(inner.size["width"], outer.size["width"] / 2, delta=2)

    def test_the_plot_marks_a_run_that_was_found(self):
        self.open("explain", "scan", self.write("a.c", QUADRATIC), "--at", "n=3", "--worst-input")
        self.assertIn("costs 12 at n = 3", self.find("#run").text)
        self.assertEqual(*(self.find(selector).get_attribute("cy") for selector in ["circle.run", "circle.worst"]))

    def test_the_plot_shows_the_measured_runs(self):
        self.write("a.c", "void find(int n) { for (int i = 0; i < n && i * i < 40; i++) {} }\n"
                   "void both(int n, int m) { for (int i = 0; i < n; i++) {} for (int i = 0; i < m; i++) {} }\n"
                   "int main(void) { for (int n = 1; n <= 9; n++) find(n); both(2, 9); both(5, 9); both(3, 1); }\n")
        self.tool("a.c", "--format", "json", "-o", "a.json")
        self.tool("measure", "build", "a.json", "gcc", "a.c", "-o", "a")
        subprocess.run([self.folder / "a"], cwd=self.folder, check=True)
        self.open("measure", "check", "a.json")
        self.choose("both")
        self.assertIn("2 measured runs; 1 more", self.find("#measured").text)
        self.assertIn(self.find("circle.worst").get_attribute("cy"),
                      [dot.get_attribute("cy") for dot in self.browser.find_elements(By.CSS_SELECTOR, ".measured")])
        self.choose("find")
        self.assertEqual(len(self.texts("circle.measured")), 9)

    def test_further_obstacles_unfold(self):
        self.open(self.write("a.c", "int next(void);\n" + "".join(
            f"void f{k}(void) {{ while (next()) {{}} }}\n" for k in range(8)) +
            "void top(void) {" + "".join(f"f{k}();" for k in range(8)) + "}"), "--function", "top")
        self.choose("top")
        self.browser.find_element(By.XPATH, "//summary[text()='2 further obstacles in its callees']").click()
        WebDriverWait(self.browser, 30).until(lambda _: len(self.texts(".further .quote")) == 2)

    def test_moving_an_input_changes_the_figure_and_the_plot(self):
        self.open(self.write("a.c", SOURCE), "--at", "n=10")
        self.choose("grid")
        self.assertEqual(self.find("#worst-figure").text, "110")
        before = self.find("circle.worst").get_attribute("cy")
        self.find("input[type=range]").send_keys(Keys.ARROW_RIGHT)
        self.assertEqual(self.find("#worst-figure").text, "132")
        self.assertLess(float(self.find("circle.worst").get_attribute("cy")), float(before))
        self.find("input[type=number]").send_keys("00")
        self.assertEqual(self.find("#worst-figure").text, "1,211,100")

    def test_the_margin_holds_loop_bounds_and_obstacles(self):
        self.open(self.write("a.c", SOURCE))
        self.choose("scan")
        self.assertRegex(self.find(".line.marked").text, r"(?s)^2\s+for \(int i.*Body runs = \|\[0, n\]\|")
        self.choose("serve")
        self.assertIn("The call of poll has no bound", self.find(".line.marked").text)

    def test_source_text_and_file_names_stay_text(self):
        markup = "</script><!--<script><h6>x</h6>"
        self.open(self.write("<h6>.c", f"void f(void) {{ /* {markup} */ }}\n"))
        self.assertIn(markup, self.find(".source").text)
        self.assertEqual(self.find(".place").text, "<h6>.c:1")
        self.assertEqual(self.browser.find_elements(By.TAG_NAME, "h6"), [])

    def test_a_narrow_screen_shows_a_function_without_the_table(self):
        self.open(self.write("a.c", SOURCE), width=500)
        self.assertTrue(self.find(".causes").is_displayed())
        self.choose("grid")
        self.assertFalse(self.find("#list").is_displayed())
        self.assertTrue(self.browser.execute_script("return document.body.scrollWidth <= innerWidth"))

    def test_the_theme_can_be_switched(self):
        self.open("report", self.write_report("a.json", []))
        before = self.find("body").value_of_css_property("background-color")
        self.find("#theme").click()
        self.assertNotEqual(self.find("body").value_of_css_property("background-color"), before)

    def test_thousands_of_functions_are_all_sorted_and_searched_but_not_all_drawn(self):
        functions = [entry(f"f{k}", bound(f"{k}/3*max(0, n)")) for k in range(5000)]
        self.open("report", self.write_report("a.json", functions), "--at", "n=3")
        self.assertLess(len(self.names()), 500)
        self.find("th:nth-child(4) button").click()
        self.assertEqual(self.names()[:2], ["f4999", "f4998"])
        self.find("#search").send_keys("f1234")
        self.choose("f1234")
        self.assertEqual(self.find("#worst-figure").text, "1,234")

    def test_what_functions_repeat_is_stored_once(self):
        remark = {"kind": "loop", "message": "a long story " * 20, "file": "a.c", "line": 2}
        self.write_report("a.json", [entry(f"f{k}", bound(None)) | {"obstacles": [remark]} for k in range(30)])
        self.assertEqual(self.tool("report", "a.json", "--format", "html").stdout.count(remark["message"]), 1)
