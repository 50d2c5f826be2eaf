import ast
import tomllib

from helpers import ROOT

ORDER = [
    *("errors", "results", "moved", "language", "files", "lexicon", "rules", "neural", "classical"),
    *("rerank", "bundle", "spelling", "auto", "parallel", "matching", "text", "transliterator"),
    *("repair", "mt", "evaluation", "jobs", "spark", "data", "training", "server", "cli"),
]
# These only gather the public names.
FRONTS = {ROOT / "onoma" / name for name in ("__init__.py", "__main__.py", "mt/__init__.py")}
SOURCES = sorted(path for path in (ROOT / "onoma").rglob("*.py"))


def imports(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def package_of(path):
    return path.relative_to(ROOT / "onoma").parts[0].removesuffix(".py")


def test_imports_run_one_way():
    backwards = [
        (str(path.relative_to(ROOT)), name)
        for path in SOURCES
        if path not in FRONTS
        for name in imports(path)
        if name.startswith("onoma.")
        and name.split(".")[1] in ORDER[ORDER.index(package_of(path)) + 1 :]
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


def test_the_wheel_lists_every_package():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    found = {".".join(path.parent.relative_to(ROOT).parts) for path in SOURCES}
    assert found <= set(project["tool"]["setuptools"]["packages"])
