"""Check the examples, links and figures of the README and the manual.

docs/contributing.md says how to write an example.
"""

import ast
import builtins
import inspect
import json
import re
import shlex
from pathlib import Path

import pytest
from helpers import ROOT

import onoma
from onoma import mt, spark
from onoma.cli.main import make_parser

README, RESULTS = ROOT / "README.md", ROOT / "docs" / "results.md"
PAGES = [README, *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SHELL_OPERATORS = {"&&", "||", "|", ";", ">", ">>", "<", "2>", "&"}
DECIMAL = re.compile(r"(-?\d+\.\d+)")
REPOSITORY_PATH = re.compile(
    r"(?<![\w/.-])(?:\.ci|benchmarks|data_prep|docs|models|onoma|serve|tests|train)/[\w./*<>{},-]*"
)
# The network's 8-bit arithmetic rounds otherwise on a processor without VNNI, which moves the
# examples' confidences.
PROCESSOR_TOLERANCE = 0.05
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


def blocks(page, *languages):
    return [block for block in BLOCK.findall(page.read_text("utf-8")) if block[0] in languages]


def onoma_commands(script):
    for line in script.replace("\\\n", " ").splitlines():
        command = []
        for word in [*shlex.split(line, comments=True), ";"]:
            if word not in SHELL_OPERATORS:
                command.append(word)
                continue
            if command[:1] == ["onoma"]:
                yield command[1:]
            command = []


def assert_same(output, shown):
    """Letter for letter, except that decimals may differ as they do between processors."""
    got, wanted = (DECIMAL.split(text.strip()) for text in (output, shown))
    assert got[::2] == wanted[::2], output
    figures = pytest.approx([*map(float, wanted[1::2])], abs=PROCESSOR_TOLERANCE)
    assert [*map(float, got[1::2])] == figures, output


def run_console(script, cli):
    for step in re.split(r"^\$ ", script.replace("\\\n", " "), flags=re.MULTILINE)[1:]:
        line, _, shown = step.partition("\n")
        program, *arguments = shlex.split(line, comments=True)
        if program == "cat" and not Path(arguments[0]).exists():
            Path(arguments[0]).write_text(shown, "utf-8")
            continue
        if program == "cat":
            output = Path(arguments[0]).read_text("utf-8-sig")
        else:
            assert program == "onoma", line
            status, output, errors = cli(*arguments)
            assert status == 0, errors
        assert_same(output, shown)


def run_python(script, known):
    """An example that needs something of the reader's own, such as an MT system, only imports."""
    tree, lines = ast.parse(script), script.splitlines()
    nodes = list(ast.walk(tree))
    used = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)}
    made = {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
    made |= {n.arg for n in nodes if isinstance(n, ast.arg)}
    made |= {getattr(n, "asname", None) or n.name for n in nodes if hasattr(n, "name")}
    is_whole = used <= {*made, *known, *vars(builtins)} and "from_pretrained" not in script
    if not is_whole or re.search(r"\bdataset = dataset\b", script):
        tree.body = [n for n in tree.body if isinstance(n, ast.ImportFrom) and "onoma" in n.module]
    for statement in tree.body:
        if not isinstance(statement, ast.Expr):
            exec(compile(ast.Module([statement], []), "example", "exec"), known)
            continue
        value = eval(compile(ast.Expression(statement.value), "example", "eval"), known)
        comment = lines[statement.end_lineno - 1].encode()[statement.end_col_offset :].decode()
        try:
            expected = ast.literal_eval(comment.strip().removeprefix("#").partition(";")[0].strip())
        except (SyntaxError, ValueError):
            continue
        assert_same(repr(value), repr(expected))


@pytest.mark.parametrize(
    "output", ["Gamal,0.7183,2", "Gamal,-0.6583,2", "Gamal,0.6583,3", "Jamal,0.6583,2", "Gamal,,2"]
)
def test_an_example_with_a_wrong_figure_or_word_fails(output):
    assert_same("Gamal,0.6618,2\n", "Gamal,0.6583,2")
    with pytest.raises(AssertionError):
        assert_same(output, "Gamal,0.6583,2")


@pytest.mark.slow
@each_page
def test_the_examples_give_what_they_show(page, arabic, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    known = {"onoma": onoma, "model": arabic}
    for language, script in blocks(page, "console", "python"):
        if language == "console":
            run_console(script, cli)
        else:
            run_python(script, known)


@each_page
def test_every_command_is_one_that_onoma_takes(page):
    for _, script in blocks(page, "sh"):
        for arguments in onoma_commands(script):
            assert callable(make_parser().parse_args(arguments).run)


def links(page):
    """The file and the heading, if any, of each link within the repository."""
    text = BLOCK.sub("", page.read_text("utf-8"))
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        yield (page.parent / file).resolve() if file else page, heading


@each_page
def test_every_link_leads_somewhere(page):
    for target, heading in links(page):
        assert target.exists()
        if heading:
            titles = re.findall("^#+ (.*)", BLOCK.sub("", target.read_text("utf-8")), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


def test_the_readme_links_to_every_page():
    assert {page.resolve() for page in PAGES[1:]} - {file for file, _ in links(README)} == set()


def exists(path):
    """`{a,b}` names both. A word in capitals or in angle brackets stands for any."""
    if choice := re.search(r"\{(.*?)\}", path):
        return all(exists(path.replace(choice[0], own, 1)) for own in choice[1].split(","))
    return any(ROOT.glob(re.sub(r"<\w+>|\b[A-Z]{2,}\b", "*", path)))


@each_page
def test_every_path_is_in_the_repository(page):
    paths = {path.rstrip(".,/") for path in REPOSITORY_PATH.findall(page.read_text("utf-8"))}
    assert sorted(path for path in paths if not exists(path)) == []


def test_every_page_that_the_code_names_exists():
    folders = ("benchmarks", "data_prep", "onoma", "serve", "train")
    files = [path for name in folders for path in (ROOT / name).rglob("*")]
    missing = [
        f"{path.relative_to(ROOT)}: {page}"
        for path in files
        if path.suffix in (".py", ".toml", ".rules")
        for page in re.findall(r"\bdocs/[\w-]+\.md", path.read_text("utf-8"))
        if not (ROOT / page).exists()
    ]
    assert missing == []


def table(text, corner):
    """The rows of the table whose first heading is `corner`, each as its cells by heading."""
    lines = re.search(rf"^\| {corner} \|.*\n(\|.*\n)+", text, re.MULTILINE)[0].splitlines()
    headings, _, *rows = ([cell.strip() for cell in line[1:-1].split("|")] for line in lines)
    return [dict(zip(headings, row, strict=True)) for row in rows]


@pytest.fixture(scope="module")
def scores():
    """Every shipped bundle's test scores, by the labels and headings of results.md."""
    return {
        f"`{manifest.parent.name}/{name.removesuffix('.test.tsv')}`": {
            "Names": score["names"],
            "Top-1": 100 * score["loose"]["acc"]["value"],
            "Top-5": 100 * score["loose"]["top_5"]["value"],
            "Far misses": 100 * score["loose"]["far_miss"]["value"],
            "Right when sure": 100 * score["right_when_sure"],
            "Calibration error": score["calibration_error"],
        }
        for manifest in (ROOT / "models").glob("*/manifest.json")
        for name, score in json.loads(manifest.read_text("utf-8"))["scores"].items()
    }


def check_results(text, scores):
    forms = {"Names": ",", "Calibration error": ".2f"}
    assert {row.pop("Test set"): row for row in table(text, "Test set")} == {
        label: {heading: format(value, forms.get(heading, ".1f")) for heading, value in own.items()}
        for label, own in scores.items()
    }


def check_readme(text, scores):
    headings = {
        "places": "Well-known places",
        "people": "Notable people from anywhere",
        "world-names": "Notable people from anywhere",
        "own people": "The language's own people",
        "arab-names": "The language's own people",
        "ordinary": "Ordinary Arab names",
    }
    shown = {}
    for row in table(text, "Model"):
        model = row.pop("Model").split("`")[1]
        shown |= {(model, heading): cell for heading, cell in row.items() if cell}
    measured = {tuple(label.strip("`").split("/")): own["Top-1"] for label, own in scores.items()}
    assert shown == {
        (model, headings[name]): f"{value:.1f}"
        for (model, name), value in measured.items()
        if name in headings
    }


each_table_of_scores = pytest.mark.parametrize(
    ("page", "check"), [(README, check_readme), (RESULTS, check_results)], ids=["README", "results"]
)


@each_table_of_scores
def test_the_figures_are_those_in_the_bundles_manifests(page, check, scores):
    check(page.read_text("utf-8"), scores)


@each_table_of_scores
def test_a_figure_that_is_a_tenth_off_fails(page, check, scores):
    places = scores["`ar-en/places`"]
    rescored = scores | {"`ar-en/places`": places | {"Top-1": places["Top-1"] + 0.1}}
    with pytest.raises(AssertionError):
        check(page.read_text("utf-8"), rescored)


def public_calls():
    for module in (onoma, mt, spark):
        for value in (getattr(module, name) for name in module.__all__):
            if value in (onoma.Transliterator, onoma.NameIndex):
                own = (getattr(value, name) for name in vars(value) if not name.startswith("_"))
                yield from filter(callable, own)
            elif inspect.isfunction(value):
                yield value


@pytest.mark.parametrize("call", list(public_calls()), ids=lambda call: call.__qualname__)
def test_a_public_call_lists_its_arguments_and_errors(call):
    text = inspect.getdoc(call) or ""
    if same := re.search(r"those of\s+`(\w+)`", text):
        text += inspect.getdoc(getattr(onoma.Transliterator, same[1], None) or getattr(mt, same[1]))
    missing = [n for n in inspect.signature(call).parameters if not re.search(rf"\b{n}\b", text)]
    assert (set(missing) - {"self"}, "Raises:" in text) == (set(), True)
