import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from onoma.language.profile import load_profile

ROOT = Path(__file__).parent.parent
RELEASED = ROOT / "tests" / "released"
TOY_RECIPE = ROOT / "train" / "toy.toml"
TOY_PAIRS = ROOT / "train" / "toy-pairs.tsv"
DATA = Path(os.environ.get("ONOMA_DATA", ROOT.parent / "shared" / "data"))
INTO_ENGLISH = ("ar", "fa", "he", "ja", "ko", "ru", "uk", "ur", "zh")
ARABIC, ENGLISH = load_profile("ar"), load_profile("en")

needs_data = pytest.mark.skipif(not DATA.is_dir(), reason="set ONOMA_DATA to the data folder")


def command(*arguments):
    return [sys.executable, "-m", "onoma", *map(str, arguments)]


def run_onoma(*arguments, stdin=b""):
    """The exit status, standard output and standard error of a real process."""
    done = subprocess.run(command(*arguments), input=stdin, capture_output=True, timeout=600)
    return done.returncode, done.stdout.decode(), done.stderr.decode()


def wait_for(condition):
    """Its first true value. The deadline only ends a test that would otherwise hang."""
    deadline = time.monotonic() + 60
    while not (found := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.01)
    return found


def toy_pairs():
    return [tuple(line.split("\t")) for line in TOY_PAIRS.read_text("utf-8").splitlines()[1:]]


def run_example(name, *arguments):
    program = [sys.executable, ROOT / "serve" / name, *arguments]
    return subprocess.run(program, capture_output=True, check=True, timeout=600).stdout.decode()
