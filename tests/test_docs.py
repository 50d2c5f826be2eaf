"""Run the examples of the README and the manual; docs/contributing.md says how to write them."""

import ast
import builtins
import inspect
import re
import shlex
from contextlib import suppress
from pathlib import Path

import pytest
from helpers import ROOT

import onoma
from onoma import mt, spark
from onoma.cli.main import make_parser

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.MULTILINE | re.DOTALL)
SHELL_OPERATORS = {"&&", "||", "|", ";", ">", ">>", "<", "2>", "&"}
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


def without_figures(text):
    """Confidences move a little with every release of a model."""
    return re.sub(r"-?\d\.\d+", "0.0", text).strip()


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
        assert without_figures(output) == without_figures(shown), line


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
        with suppress(SyntaxError, ValueError):
            expected = ast.literal_eval(comment.strip().removeprefix("#").partition(";")[0].strip())
            assert without_figures(repr(value)) == without_figures(repr(expected))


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


@each_page
def test_every_link_leads_somewhere(page):
    text = BLOCK.sub("", page.read_text("utf-8"))
    for file, heading in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        if heading:
            titles = re.findall("^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]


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
