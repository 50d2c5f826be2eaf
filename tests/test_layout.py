import ast
import re
import tomllib
from collections import defaultdict
from functools import cache

from helpers import ROOT

# A package may import only those that stand before it.
ORDER = [
    *("errors", "results", "moved", "runtime", "language", "files", "lexicon", "rules", "neural"),
    *("classical", "rerank", "bundle", "spelling", "auto", "parallel", "matching", "text"),
    *("transliterator", "repair", "mt", "evaluation", "jobs", "spark", "data", "training"),
    *("server", "cli"),
]
# These only gather the public names.
FRONTS = {ROOT / "onoma" / name for name in ("__init__.py", "__main__.py", "mt/__init__.py")}
SOURCES = sorted((ROOT / "onoma").rglob("*.py"))
WHEEL = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["setuptools"]


@cache
def nodes(path):
    return list(ast.walk(ast.parse(path.read_text("utf-8"))))


def imports(path):
    for node in nodes(path):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import, which would not be checked"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def package_of(path):
    return path.relative_to(ROOT / "onoma").parts[0].removesuffix(".py")


def folder_of(package):
    return ROOT / WHEEL["package-dir"].get(package, package.replace(".", "/"))


def test_every_package_has_its_place_in_the_order():
    assert {package_of(path) for path in SOURCES if path not in FRONTS} == set(ORDER)


def test_imports_run_one_way():
    # A name taken from `onoma` itself is in no package, and brings all of them.
    backwards = [
        (str(path.relative_to(ROOT)), name)
        for path in SOURCES
        if path not in FRONTS
        for name in imports(path)
        if (found := re.match(r"onoma\b\.?(\w*)", name))
        and found[1] not in ORDER[: ORDER.index(package_of(path)) + 1]
    ]
    assert backwards == []


def test_only_training_and_the_transformers_adapter_import_torch():
    importers = {
        package_of(path)
        for path in SOURCES
        if any(name.split(".")[0] == "torch" for name in imports(path))
    }
    assert "training" in importers
    assert importers <= {"training", "mt"}


def test_no_class_name_is_used_twice():
    homes = defaultdict(list)
    for path in SOURCES:
        for node in nodes(path):
            if isinstance(node, ast.ClassDef):
                homes[node.name.lstrip("_")].append(str(path.relative_to(ROOT / "onoma")))
    assert {name: paths for name, paths in homes.items() if len(paths) > 1} == {}


def test_the_wheel_lists_exactly_the_packages():
    found = {".".join(path.parent.relative_to(ROOT).parts) for path in SOURCES}
    assert found | WHEEL["package-dir"].keys() == set(WHEEL["packages"])


def test_the_wheel_holds_every_data_file():
    packed = {path for package in WHEEL["packages"] for path in folder_of(package).glob("*.py")}
    for package, patterns in WHEEL["package-data"].items():
        packed.update(path for pattern in patterns for path in folder_of(package).glob(pattern))
    files = {path for package in WHEEL["package-dir"] for path in folder_of(package).rglob("*")}
    left_out = [path for path in files - packed if path.is_file() and path.suffix != ".pyc"]
    assert left_out == []
