"""Time the review table's keys in Chromium, with 10,000 different names in it.

python benchmarks/page.py DATA_DIR
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections import Counter
from itertools import product
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.support.ui import WebDriverWait

from onoma.files.pairs import read_pairs

FLAGS = "headless disable-gpu disable-background-networking disable-component-update disable-sync"
PRESSES = 50
# The keys are sent in the page, to leave the driver out. Each waits for its frame.
PRESS = """
const [key, code, count, done] = arguments, grid = document.getElementById("grid");
(async () => {
  for (let press = 0; press < count; press++) {
    grid.dispatchEvent(new KeyboardEvent("keydown", {key, code, bubbles: true, cancelable: true}));
    await new Promise(requestAnimationFrame);
  }
  done();
})();"""
KEYS = {"next row": "ArrowDown", "next screen": "PageDown", "change a word everywhere": "Digit2"}


def review(browser: webdriver.Chrome, address: str, path: Path) -> None:
    def once_shown(name: str) -> None:
        WebDriverWait(browser, 1200).until(
            lambda _: browser.find_element("id", name).is_displayed()
        )

    browser.get(address)
    WebDriverWait(browser, 60).until(lambda _: browser.find_elements("css selector", "#model *"))
    browser.find_element("id", "file").send_keys(str(path))
    once_shown("preview")
    started = time.perf_counter()
    browser.find_element("id", "spell").click()
    once_shown("grid")
    print(f"{browser.find_element('id', 'summary').text}: {time.perf_counter() - started:.0f} s")
    browser.execute_cdp_cmd("Performance.enable", {"timeDomain": "threadTicks"})
    browser.set_script_timeout(300)
    for action, code in KEYS.items():
        before = busy_seconds(browser)
        browser.execute_async_script(PRESS, code.removeprefix("Digit"), code, PRESSES)
        print(f"{action}: {1000 * (busy_seconds(browser) - before) / PRESSES:.0f} CPU ms")


def busy_seconds(browser: webdriver.Chrome) -> float:
    """Of the page's own thread: its script, layout and painting."""
    metrics = browser.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
    return next(float(metric["value"]) for metric in metrics if metric["name"] == "TaskDuration")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    people = read_pairs(parser.parse_args().data / "ar-en" / "train.people.tsv.gz")
    words = [word for word, _ in Counter(p.source.split()[-1] for p in people).most_common(200)]
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or ""
    for flag in (*FLAGS.split(), "window-size=1200,900", *["no-sandbox"] * (os.geteuid() == 0)):
        options.add_argument(f"--{flag}")
    options.add_argument("--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1")
    command = [sys.executable, "-m", "onoma", "serve", "--port", "0", "--effort", "fast"]
    with (
        tempfile.TemporaryDirectory() as folder,
        webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as browser,
        subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as server,
    ):
        rows = ["first,last", *map(",".join, product(words[:100], words[100:]))]
        (path := Path(folder, "people.csv")).write_text("\n".join(rows), "utf-8")
        try:
            review(browser, server.stderr.readline().split()[-1] if server.stderr else "", path)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
