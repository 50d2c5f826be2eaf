"""Run the commands of docs/tutorial.md in their order. Only the service's port is another."""

import re
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack

import pytest
import xlsxwriter
from helpers import ROOT, command, toy_pairs
from mock_hub import mock_hub

SCRIPTS = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text("utf-8"), re.DOTALL)
PROGRAMS = {"curl": ["curl"], "hf": [sys.executable, "-m", "huggingface_hub.cli.hf"]}


def serve(arguments, stack):
    service = subprocess.Popen(command(*arguments), stderr=subprocess.PIPE, encoding="utf-8")
    stack.enter_context(service)
    stack.callback(service.terminate)
    return next(line for line in service.stderr if "serving at" in line).rpartition(":")[2].strip()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("curl"), reason="needs curl")
def test_a_spreadsheet_becomes_a_served_and_shared_model(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with xlsxwriter.Workbook("names.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate([("source", "target"), *toy_pairs()]):
            sheet.write_row(number, 0, row)
    port, outputs = "0", []
    with ExitStack() as stack:
        hub = stack.enter_context(mock_hub(monkeypatch, tmp_path / "cache"))
        for line in "".join(SCRIPTS).splitlines():
            program, *arguments = shlex.split(line.replace("8000", port))
            if arguments[-1] == "&":
                port = serve(arguments[:-1], stack)
            elif program == "onoma":
                status, output, errors = cli(*arguments)
                assert status == 0, errors
                outputs.append(output)
            else:
                done = subprocess.run([*PROGRAMS[program], *arguments], capture_output=True)
                assert done.returncode == 0, done.stderr.decode()
                outputs.append(done.stdout.decode())
    _, alone, scores, beside, served, _, shared = outputs
    spelling = shared.strip()
    assert re.fullmatch("[A-Z][a-z]+ [A-Z][a-z]+", spelling)
    assert all(spelling in output for output in (alone, beside, served))
    assert "ACC (top-1)" in scores
    assert "Olena" in beside
    assert '"el-en"' in served
    assert hub.repositories["my-lab/el-en"]["main"]["README.md"].startswith(b"---\nlibrary_name")
