import shutil
from functools import cache

import pytest
from helpers import RELEASED, TOY_RECIPE
from hypothesis import settings

from onoma import Transliterator
from onoma.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        if "toy_bundle" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def arabic():
    return Transliterator.load("ar-en")


@pytest.fixture(scope="session")
def auto():
    return Transliterator.load("auto")


@pytest.fixture(scope="session")
def load():
    return cache(lambda model: Transliterator.load(model, threads=1))


@pytest.fixture
def small_bundle(tmp_path):
    """A copy of a bundle trained on the toy pairs, which costs nothing and may be changed."""
    return shutil.copytree(RELEASED / "2" / "bundle", tmp_path / "small-bundle")


@pytest.fixture(scope="session")
def toy_bundle(tmp_path_factory):
    """Trained by today's code, with its work folder beside it. It makes a test slow."""
    folder = tmp_path_factory.mktemp("toy") / "bundle"
    assert main(["train", str(TOY_RECIPE), "--output", str(folder), "--keep-work"]) == 0
    return folder


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="file.tsv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write_file


@pytest.fixture
def cli(capsys):
    """Run the command in this process; gives the exit status, standard output and error."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
