"""Time scrolling, searching and editing in the review page, in Chromium.

python benchmarks/page.py DATA_DIR [--rows 5000]

The rows are different Arabic names of two words. A time is that of the page's own thread, with its
layout and painting, so other work on the machine hardly changes it.
"""

import argparse
import os
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from itertools import islice, product
from math import isqrt
from pathlib import Path

from selenium import webdriver
from selenium.webdriver.support.ui import WebDriverWait

from onoma.files.pairs import read_pairs

FLAGS = "headless disable-gpu disable-background-networking disable-component-update disable-sync"
REPEATS = 50
# The events are sent inside the page, to leave the driver out. Each waits for its frame.
REPEATED = """
const [count, done] = arguments, byId = (id) => document.getElementById(id);
const press = (key, code = key) =>
  byId("grid").dispatchEvent(new KeyboardEvent("keydown", {key, code, bubbles: true}));
const type = (field, value) =>
  Object.assign(field, {value}).dispatchEvent(new Event("input", {bubbles: true}));
(async () => {
  for (let turn = 0; turn < count; turn++) {
    %s;
    await new Promise(requestAnimationFrame);
  }
  done();
})();"""
ACTIONS = {
    "the next row": "press('ArrowDown')",
    "scroll a screen": "byId('grid').scrollTop += byId('grid').clientHeight",
    "a letter of a search": "type(byId('filter'), 'mohamed'.slice(0, (turn + 1) % 5))",
    "choose a spelling": "press('2', 'Digit2')",
    "type a word for all rows": (
        "type(document.querySelector('#words input'), `X${turn}`); byId('editor').requestSubmit()"
    ),
    "undo": "byId('undo').click()",
}


def review(browser: webdriver.Chrome, address: str, path: Path) -> None:
    def once_shown(name: str) -> None:
        WebDriverWait(browser, 1200).until(
            lambda _: browser.find_element("id", name).is_displayed()
        )

    browser.get(address)
    once_shown("names")
    browser.find_element("id", "file").send_keys(str(path))
    once_shown("preview")
    browser.find_element("id", "spell").click()
    once_shown("grid")
    print(browser.find_element("id", "summary").text)
    browser.execute_cdp_cmd("Performance.enable", {"timeDomain": "threadTicks"})
    browser.set_script_timeout(300)
    for action, script in ACTIONS.items():
        before = busy_seconds(browser)
        browser.execute_async_script(REPEATED % script, REPEATS)
        print(f"{action}: {1000 * (busy_seconds(browser) - before) / REPEATS:.0f} CPU ms")
    browser.refresh()
    once_shown("grid")
    # Chromium counts anew for a new document.
    print(f"reload: {1000 * busy_seconds(browser):.0f} CPU ms")
    print(browser.find_element("id", "summary").text)


def busy_seconds(browser: webdriver.Chrome) -> float:
    metrics = browser.execute_cdp_cmd("Performance.getMetrics", {})["metrics"]
    return next(float(metric["value"]) for metric in metrics if metric["name"] == "TaskDuration")


def names(data: Path, count: int) -> list[str]:
    """Pairs of the commonest last words of the training names."""
    people, side = read_pairs(data / "ar-en" / "train.people.tsv.gz"), isqrt(count - 1) + 1
    words = [
        word for word, _ in Counter(p.source.split()[-1] for p in people).most_common(2 * side)
    ]
    return [*map(",".join, islice(product(words[:side], words[side:]), count))]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--rows", type=int, default=5000)
    arguments = parser.parse_args()
    rows = ["first,last", *names(arguments.data, arguments.rows)]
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
        (path := Path(folder, "people.csv")).write_text("\n".join(rows), "utf-8")
        try:
            review(browser, server.stderr.readline().split()[-1] if server.stderr else "", path)
        finally:
            server.terminate()


if __name__ == "__main__":
    main()
