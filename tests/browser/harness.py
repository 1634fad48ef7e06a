"""Makes reports with the real program, and drives them in Chromium."""

import json
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.action_chains import ActionChains
from selenium.webdriver.common.by import By
from selenium.webdriver.support.ui import Select, WebDriverWait


class Project:
    """A copy of the ferry's requirements and rules."""

    def __init__(self, program, folder):
        self.program = program
        self.folder = Path(shutil.copytree(Path(__file__).parent / "ferry", folder))

    def run(self, *arguments):
        done = subprocess.run([self.program, *arguments], cwd=self.folder, capture_output=True)
        assert done.returncode in (0, 1, 3) and b"Sanitizer" not in done.stderr, done.stderr

    def report(self, name, *arguments):
        self.run(*(arguments or ["run"]), "--format", "html", "-o", name)
        return self.folder / name

    def write(self, name, text):
        (self.folder / name).write_text(text, encoding="utf-8")

    def replace(self, name, old, new):
        text = (self.folder / name).read_text(encoding="utf-8")
        assert old in text
        self.write(name, text.replace(old, new))


def start_chromium():
    # Given no driver, Selenium would try to download one.
    driver = shutil.which("chromedriver")
    assert driver, "chromedriver is missing: run tools/scripts/install test"

    options = webdriver.ChromeOptions()
    for argument in (
        "--headless=new",
        "--no-sandbox",  # it cannot start as root, as in a container
        "--disable-dev-shm-usage",
        "--disable-gpu",
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND",
    ):
        options.add_argument(argument)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    return webdriver.Chrome(service=Service(driver), options=options)


class Page:
    """The browser's one tab, as a user meets it."""

    def __init__(self):
        self.driver = start_chromium()
        self.driver.get("about:blank")
        self.requests()
        self.console()

    def emulate(self, width=1280, height=800, theme="light"):
        self.driver.execute_cdp_cmd(
            "Emulation.setDeviceMetricsOverride",
            {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        self.driver.execute_cdp_cmd(
            "Emulation.setEmulatedMedia",
            {"features": [{"name": "prefers-color-scheme", "value": theme}]})

    def open(self, path, address=""):
        self.driver.get(path.as_uri() + address)

    def evaluate(self, expression, *arguments):
        return self.driver.execute_script(f"return {expression}", *arguments)

    def texts(self, selector):
        return self.evaluate(
            "[...document.querySelectorAll(arguments[0])].map((each) => each.textContent)",
            selector)

    def text(self, selector):
        [text] = self.texts(selector)
        return text

    def find(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def click(self, selector):
        self.find(selector).click()

    def choose(self, menu, value):
        Select(self.find(f"select[name={menu}]")).select_by_value(value)

    def press(self, *keys):
        ActionChains(self.driver).send_keys(*keys).perform()

    def wait_for(self, condition):
        WebDriverWait(self.driver, 60, poll_frequency=0.02).until(lambda _: condition())

    def console(self):
        """The messages since the last call."""
        return [entry["message"] for entry in self.driver.get_log("browser")]

    def requests(self):
        """The addresses requested since the last call."""
        events = [json.loads(entry["message"])["message"]
                  for entry in self.driver.get_log("performance")]
        return [event["params"]["request"]["url"] for event in events
                if event["method"] == "Network.requestWillBeSent"]


class BrowserTest(unittest.TestCase):
    """Each test has a project of its own. It fails if a page logs or requests anything."""

    program = None

    @classmethod
    def setUpClass(cls):
        cls.page = Page()
        cls.addClassCleanup(cls.page.driver.quit)

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.project = Project(self.program, Path(folder.name) / "ferry")
        self.page.emulate()

    def tearDown(self):
        self.assertEqual(self.page.console(), [])
        reports = {path.as_uri() for path in self.project.folder.glob("*.html")}
        requested = {url for url in self.page.requests() if not url.startswith("data:")}
        self.assertEqual(requested, reports)
