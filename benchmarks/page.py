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

import numpy as np
from selenium import webdriver
from selenium.webdriver.support.ui import WebDriverWait

from onoma.files.pairs import read_pairs

FLAGS = "headless disable-gpu disable-background-networking disable-component-update disable-sync"
# From the key to the finished layout. The keys are sent in the page, to leave the driver out.
PRESS = """
const [key, code] = arguments, grid = document.getElementById("grid");
return Array.from({length: 50}, () => {
  const started = performance.now();
  grid.dispatchEvent(new KeyboardEvent("keydown", {key, code, bubbles: true, cancelable: true}));
  grid.getBoundingClientRect();
  return performance.now() - started;
});"""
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
    for action, code in KEYS.items():
        times = browser.execute_script(PRESS, code.removeprefix("Digit"), code)
        print(f"{action}: median {np.median(times):.0f} ms, worst {max(times):.0f} ms")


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
    command = [sys.executable, "-m", "onoma", "serve", "--port", "0"]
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
