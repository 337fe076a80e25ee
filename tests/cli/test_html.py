"""Drives the HTML report in headless Chromium."""

import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.ui import WebDriverWait
from support import ENDLESS, LINEAR, QUADRATIC, ToolTest, bound, entry

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
         "--disable-component-update", "--disable-sync"]
SOURCE = LINEAR + QUADRATIC.replace("scan", "grid") + ENDLESS + "void idle(void) {}\n"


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

    def open(self, *arguments, width=1400):
        self.tool(*arguments, "--format", "html", "-o", "report.html")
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

    def test_sorting(self):
        self.open(self.write("a.c", SOURCE))
        self.assertEqual(self.names(), ["scan", "grid", "poll", "serve", "idle"])
        self.find("th:nth-child(2) button").click()
        self.assertEqual(self.names(), ["idle", "scan", "grid", "poll", "serve"])
        self.find("th:nth-child(1) button").click()
        self.find("th:nth-child(1) button").click()
        self.assertEqual(self.names(), ["serve", "scan", "poll", "idle", "grid"])

    def test_searching_and_opening_by_keyboard(self):
        self.open(self.write("a.c", SOURCE))
        for keys in ["/", "I"]:
            self.browser.switch_to.active_element.send_keys(keys)
        self.assertEqual(self.names(), ["grid", "idle"])
        self.find("#rows a").send_keys(Keys.ARROW_DOWN)
        self.browser.switch_to.active_element.send_keys(Keys.ENTER)
        self.wait_for("idle")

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
        self.assertRegex(self.find(".line.marked").text, r"(?s)^2\s+for \(int i.*Body runs = \|\[0, n\]\|")
        self.choose("serve")
        self.assertIn("The call of poll has no bound", self.find(".line.marked").text)

    def test_source_text_and_file_names_stay_text(self):
        markup = "</script><!--<script><h6>x</h6>"
        self.open(self.write("<h6>.c", f"void f(void) {{ /* {markup} */ }}\n"))
        self.assertIn(markup, self.find(".source").text)
        self.assertEqual(self.find(".place").text, "<h6>.c:1")
        self.assertEqual(self.browser.find_elements(By.TAG_NAME, "h6"), [])

    def test_a_narrow_screen_shows_one_pane_at_a_time(self):
        self.open(self.write("a.c", SOURCE), width=500)
        self.assertFalse(self.find("#detail").is_displayed())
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
        for _ in range(2):
            self.find("th:nth-child(3) button").click()
        self.assertEqual(self.names()[:2], ["f4999", "f4998"])
        self.find("#search").send_keys("f1234")
        self.choose("f1234")
        self.assertEqual(self.find("#worst-figure").text, "1,234")
