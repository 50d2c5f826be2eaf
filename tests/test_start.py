"""What a short job leaves undone. How long it takes is measured under `benchmarks/`."""

import subprocess
import sys

import pytest

import onoma

NOT_FOR_SPELLING = (
    *("onoma.matching", "onoma.text", "onoma.repair", "onoma.mt", "onoma.evaluation"),
    *("onoma.data", "onoma.training", "onoma.server", "onoma.cli.serve"),
    *("langcodes", "openpyxl", "lxml", "pyarrow", "pypinyin", "sacrebleu", "torch", "transformers"),
)


def printed_by(program):
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True)
    return done.stdout.decode().split()


@pytest.mark.parametrize(
    "program",
    [
        "from onoma.cli.main import main; main(['transliterate', 'موريس رافيل'])",
        "import onoma; print(onoma.transliterate('موريس رافيل', model='auto'))",
    ],
    ids=["command", "auto"],
)
def test_one_name_imports_only_what_spells(program):
    first, last, *modules = printed_by(f"{program}; import sys; print(*sys.modules)")
    assert (first, last) == ("Maurice", "Ravel")
    assert set(NOT_FOR_SPELLING).isdisjoint(modules)


def test_the_package_alone_imports_no_model():
    assert "numpy" not in printed_by("import onoma, sys; print(*sys.modules)")


def test_every_public_name_is_found_and_listed():
    assert all(getattr(onoma, name) for name in onoma.__all__)
    assert set(onoma.__all__) <= set(dir(onoma))
    assert not hasattr(onoma, "transliterator_of")
