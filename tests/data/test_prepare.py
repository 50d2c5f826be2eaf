"""Every server here is on loopback, and pip sees nothing but a folder that the test fills."""

import gzip
import hashlib
import io
import json
import os
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from types import SimpleNamespace

import pytest
from helpers import toy_pairs

from onoma import InputError
from onoma.data.archives import unpack
from onoma.data.fixed_split import take_held_out
from onoma.data.layout import HeldOut

CONVERTER = """
from onoma.data.converting import cells

def convert(folder):
    for source, target in cells(folder, "*.tsv"):
        yield "{file}", source, target, "", 1
"""
FILES = """
[groups]
el-en = ["el-en/"]
[files]
"el-en/words.tsv.gz" = { sources = ["packaged"], columns = COLUMNS }
"el-en/more.tsv" = { sources = ["hosted", "restricted"], columns = COLUMNS }
""".replace("COLUMNS", '["source", "target", "country", "count", "provenance"]')
PACKAGED, HOSTED = (
    "".join(f"{s}\t{t}\n" for s, t in pairs).encode()
    for pairs in (toy_pairs()[:400], toy_pairs()[400:])
)
HOSTED_PATH = "/owner/repo/abc/data/a.tsv"


class Host(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        start = int(self.headers.get("Range", "bytes=0-")[6:-1]) if server.knows_ranges else 0
        server.requests.append((self.path, start))
        if server.busy:
            status, retry_after = server.busy.pop(0)
            self.send_response(status)
            if retry_after:
                self.send_header("Retry-After", retry_after)
            self.end_headers()
            return
        if self.path not in server.files:
            self.send_error(404)
            return
        body = server.files[self.path][start:]
        self.send_response(206 if start else 200)
        self.send_header("Content-Length", str(len(body)))
        self.end_headers()
        self.wfile.write(body[: server.cut_after])

    def log_message(self, *arguments):
        pass


@pytest.fixture
def host(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with ThreadingHTTPServer(("127.0.0.1", 0), Host) as server:
        server.files, server.requests = {HOSTED_PATH: HOSTED}, []
        server.cut_after, server.knows_ranges, server.busy = None, True, []
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return content.getvalue()


WHEEL_NAME = "toy_names-1.0-py3-none-any.whl"
WHEEL = zipped(
    {
        "toy_names/pairs.tsv": PACKAGED,
        "toy_names-1.0.dist-info/METADATA": "Metadata-Version: 2.1\nName: toy-names\nVersion: 1.0",
        "toy_names-1.0.dist-info/WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\n",
    }
)
SOURCES = f"""
[sources.packaged]
made_by = "A"
taken_from = "a package"
licence = "CC0"
[[sources.packaged.downloads]]
via = "pip"
name = "toy-names"
version = "1.0"
paths = ["*/pairs.tsv"]
file = "{WHEEL_NAME}"
sha256 = "{hashlib.sha256(WHEEL).hexdigest()}"

[sources.hosted]
made_by = "B"
taken_from = "a repository"
licence = "CC BY 4.0"
least_rows = 250
downloads = [{{ via = "github", name = "owner/repo", version = "abc", paths = ["data/a.tsv"] }}]

[sources.restricted]
made_by = "C"
taken_from = "a repository"
licence = "CC BY-NC 4.0"
use = "non-commercial"
downloads = [{{ via = "github", name = "owner/other", version = "abc", paths = ["pairs.tsv"] }}]
"""


@pytest.fixture
def prepare(cli, host, write, tmp_path, monkeypatch):
    """The command on a small catalogue, whose package is already in the cache."""
    for folder in ("converters", "index", "data/downloads"):
        (tmp_path / folder).mkdir(parents=True)
    for name in [name for name in os.environ if name.startswith("PIP_")]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
    monkeypatch.setenv("PIP_NO_INDEX", "1")
    monkeypatch.setenv("PIP_FIND_LINKS", (tmp_path / "index").as_uri())
    write(CONVERTER.format(file="el-en/words.tsv.gz"), "converters/packaged.py")
    write(CONVERTER.format(file="el-en/more.tsv"), "converters/hosted.py")
    write(FILES, "files.toml")
    write(WHEEL, f"data/downloads/{WHEEL_NAME}")
    options = ("--output", tmp_path / "data", "--catalogue", write(SOURCES, "sources.toml"))
    url = f"http://127.0.0.1:{host.server_port}"
    return lambda *more: cli("data", "prepare", *options, "--github-url", url, *more)


def rows(path):
    content = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    return [line.split("\t") for line in content.decode().splitlines()[1:]]


@pytest.mark.slow
def test_sources_are_downloaded_once_and_credited(prepare, host, write, tmp_path):
    words, package = tmp_path / "data/el-en/words.tsv.gz", tmp_path / "data/downloads" / WHEEL_NAME
    package.rename(tmp_path / "index" / WHEEL_NAME)
    status, _, errors = prepare("el-en")
    assert status == 0, errors
    assert rows(words)[0] == [*toy_pairs()[0], "", "1", "packaged"]
    assert len(rows(tmp_path / "data/el-en/more.tsv")) == len(set(HOSTED.splitlines()))
    for shown in ("CC0", "CC BY 4.0", "restricted: left out, as non-commercial", "with pip"):
        assert shown in errors
    first = words.read_bytes()
    assert "downloading" not in prepare()[2]
    assert words.read_bytes() == first
    assert host.requests == [(HOSTED_PATH, 0)]


def test_a_download_that_is_cut_short_goes_on_where_it_stopped(prepare, host, tmp_path):
    host.cut_after = 500
    status, _, errors = prepare()
    assert status == 1
    assert "hosted failed" in errors
    assert "cut short" in errors
    assert rows(tmp_path / "data/el-en/words.tsv.gz")
    host.cut_after = None
    assert prepare()[0] == 0
    assert [start for _, start in host.requests] == [0, 500, 1000, 1500]
    assert rows(tmp_path / "data/el-en/more.tsv")[-1][:2] == list(toy_pairs()[-1])


@pytest.fixture
def pauses(monkeypatch):
    slept = []
    clock = SimpleNamespace(sleep=slept.append, time=lambda: 0)
    monkeypatch.setattr("onoma.data.downloads.time", clock)
    return slept


def test_a_busy_server_is_asked_again_when_it_says(prepare, host, pauses):
    host.busy = [(429, "7"), (503, "Thu, 01 Jan 1970 00:00:20 GMT"), (503, "")]
    assert prepare()[0] == 0
    assert pauses == [7, 20, 30]


@pytest.mark.parametrize(
    ("busy", "cause", "waits"),
    [([(429, "1")] * 5, "gave 429", 4), ([(503, "3600")], "again in 60 minutes", 0)],
)
def test_a_server_that_stays_busy_is_named(prepare, host, pauses, busy, cause, waits):
    host.busy = busy
    status, _, errors = prepare()
    assert (status, cause in errors, len(pauses)) == (1, True, waits)


@pytest.mark.parametrize("archive", [False, True])
def test_a_repositorys_files_must_match_their_checksum(prepare, host, write, tmp_path, archive):
    def served(content):
        packed = io.BytesIO()
        with tarfile.open(fileobj=packed, mode="w:gz") as tar:
            for name in ("repo-abc/data/a.tsv", "repo-abc/other.tsv"):
                member = tarfile.TarInfo(name)
                member.size = len(content)
                tar.addfile(member, io.BytesIO(content))
        return {HOSTED_PATH: content, "/owner/repo/tar.gz/abc": packed.getvalue()}

    pin = f'sha256 = "{hashlib.sha256(HOSTED).hexdigest()}", archive = {json.dumps(archive)}'
    write(SOURCES.replace('["data/a.tsv"]', f'["data/a.tsv"], {pin}'), "sources.toml")
    host.files = served(HOSTED + "Ζ\tZ\n".encode())
    assert "owner/repo abc does not match its checksum" in prepare()[2]
    host.files = served(HOSTED)
    assert prepare()[0] == 0
    assert rows(tmp_path / "data/el-en/more.tsv")[-1][:2] == list(toy_pairs()[-1])
    assert ("tar.gz" in host.requests[-1][0]) == archive


def test_a_server_that_cannot_resume_sends_the_file_anew(prepare, host, tmp_path):
    host.cut_after, host.knows_ranges = 500, False
    assert prepare()[0] == 1
    host.cut_after = None
    assert prepare()[0] == 0
    assert (tmp_path / f"data/downloads{HOSTED_PATH}").read_bytes() == HOSTED


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "404"), (b"<html>Please log in</html>", "changed"), (HOSTED[:40], "changed")],
)
def test_a_missing_or_changed_source_is_named_and_fetched_again(prepare, host, content, cause):
    host.files = {HOSTED_PATH: content} if content else {}
    status, _, errors = prepare()
    assert status == 1
    assert cause in next(line for line in errors.splitlines() if "hosted failed" in line)
    assert errors.endswith("--without hosted\n")
    host.files = {HOSTED_PATH: HOSTED}
    assert prepare()[0] == 0


@pytest.mark.slow
def test_a_package_with_another_checksum_is_not_used(prepare, write, tmp_path):
    write(WHEEL[:-9], f"data/downloads/{WHEEL_NAME}")
    with zipfile.ZipFile(write(WHEEL, f"index/{WHEEL_NAME}"), "a") as changed:
        changed.writestr("toy_names/new.txt", "new")
    status, _, errors = prepare()
    assert status == 1
    assert "toy-names 1.0 does not match its checksum" in errors
    assert not (tmp_path / "data/el-en/words.tsv.gz").exists()
    assert rows(tmp_path / "data/el-en/more.tsv")


def test_a_missing_client_says_where_to_put_the_package(prepare, monkeypatch, tmp_path):
    (tmp_path / "data/downloads" / WHEEL_NAME).unlink()
    monkeypatch.setattr("shutil.which", lambda program: None)
    assert f"is not installed; you can also put {WHEEL_NAME} into" in prepare()[2]


def test_mistakes_are_refused_and_nothing_is_overwritten(prepare, host, write, tmp_path):
    assert "unknown pair 'xx-en': choose among el-en" in prepare("xx-en")[2]
    assert "unknown source 'other'" in prepare("--without", "hosted,other")[2]
    (tmp_path / "data/el-en").mkdir()
    mine = write("mine", "data/el-en/more.tsv")
    assert "was not written by this command" in prepare()[2]
    assert (mine.read_text(), host.requests) == ("mine", [])


@pytest.mark.slow
def test_a_recipe_trains_without_what_was_left_out(prepare, cli, write, tmp_path):
    assert prepare("--without", "hosted")[0] == 0
    recipe = """
        engines = ["letter-map"]
        english_lexicon = false
        test = ["el-en/people.test.tsv"]
        [corpus]
        catalogue = "./sources.toml"
        credits = ["packaged", "hosted"]
        pairs = [{ path = "el-en/words.tsv.gz" }, { path = "el-en/more.tsv" }]
    """
    options = ("--data-dir", tmp_path / "data", "--output", tmp_path / "out")
    status, _, errors = cli("train", write(recipe, "recipe.toml"), *options)
    assert status == 0, errors
    assert "el-en/more.tsv is skipped, for lack of hosted" in errors
    assert "el-en/people.test.tsv is skipped" in errors
    (credit,) = json.loads((tmp_path / "out/manifest.json").read_bytes())["credits"]
    assert credit.startswith("packaged")
    other = write(recipe.replace("el-en/more", "hy-en/more"), "recipe.toml")
    assert "has no hy-en/more.tsv: run onoma data prepare" in cli("train", other, *options)[2]


@pytest.mark.parametrize("name", ["../out.tsv", "a/../../out.tsv", "..\\out.tsv", "C:out.tsv"])
def test_an_archive_is_unpacked_only_inside_its_folder(write, tmp_path, name):
    with pytest.raises(InputError, match="would leave"):
        unpack(write(zipped({name: "x"}), "a.zip"), ["*.tsv"], tmp_path / "inner")
    assert [path.name for path in tmp_path.rglob("*")] == ["a.zip"]


def test_an_archive_is_unpacked_within_a_size_limit(write, tmp_path):
    archive = write(zipped({"a.tsv": "x" * 600, "b.tsv": "x" * 600}), "a.zip")
    with pytest.raises(InputError, match="over 1,000 bytes"):
        unpack(archive, ["*.tsv"], tmp_path / "inner", most_bytes=1000)


def test_a_debian_package_gives_its_files_but_no_links(write, tmp_path):
    data = io.BytesIO()
    with tarfile.open(fileobj=data, mode="w:xz") as tar:
        link, file = tarfile.TarInfo("./usr/link.tsv"), tarfile.TarInfo("./usr/names.tsv")
        link.type, link.linkname, file.size = tarfile.SYMTYPE, "names.tsv", 5
        tar.addfile(link)
        tar.addfile(file, io.BytesIO(b"names"))
    members = (("control.tar.xz", b"odd"), ("data.tar.xz", data.getvalue()))
    package = b"!<arch>\n" + b"".join(
        f"{name:48}{len(body):<10}`\n".encode() + body + b"\n" * (len(body) % 2)
        for name, body in members
    )
    unpack(write(package, "a.deb"), ["usr/*.tsv"], tmp_path / "inner")
    assert [(p.name, p.read_text()) for p in tmp_path.rglob("*.tsv")] == [("names.tsv", "names")]
    with pytest.raises(InputError, match="damaged or cut short"):
        unpack(write(package[:160], "a.deb"), ["usr/*.tsv"], tmp_path / "inner")


def test_held_out_words_occur_nowhere_in_training_whatever_the_order():
    words = [(t, s, "", "1", "words") for s, t in toy_pairs()]
    # Every other word also stands in a whole name, in capitals.
    names = [(f"{t.upper()} X", f"{s} Χ", "", "1", "names") for t, s, *_ in words[::2]]
    plan = HeldOut(
        name="a/words",
        reversed="b/words",
        languages=("en", "el"),
        among=("words", "names"),
        source="words",
        unit="word",
        size=40,
    )
    tables = {"words": list(words), "names": list(names)}
    files = take_held_out(plan, tables)
    dev, test = ({row[0] for row in files[f"a/words.{part}.tsv"][1]} for part in ("dev", "test"))
    trained = {word.lower() for table in tables.values() for r in table for word in r[0].split()}
    assert (len(dev), len(test), len(dev | test)) == (40, 40, 80)
    assert trained.isdisjoint(word.lower() for word in dev | test)
    assert tables["names"] == names
    assert {row[1] for row in files["b/words.dev.tsv"][1]} == dev
    assert take_held_out(plan, {"words": words[::-1], "names": names}) == files
