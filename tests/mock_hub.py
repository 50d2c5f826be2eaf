"""As much of the Hugging Face Hub as uploading and downloading a folder takes, on loopback."""

import base64
import hashlib
import json
import re
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import unquote, urlsplit

from huggingface_hub import constants

from onoma.bundle.hub import download_bundle

_ADDRESS = re.compile(
    r"(?:/api/models)?/(?P<repository>[^/]+/[^/]+)/(?P<action>\w+)/(?P<revision>[^/]+)/?(?P<path>.*)"
)


def files_of(folder):
    paths = filter(lambda path: path.is_file(), folder.rglob("*"))
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def commit_of(files):
    return hashlib.sha1(repr(sorted(files.items())).encode()).hexdigest()


class Hub(BaseHTTPRequestHandler):
    """`server.repositories` has each one's revisions, and those their files."""

    def do_GET(self):
        address = _ADDRESS.fullmatch(urlsplit(self.path).path)
        if not address or address["repository"] not in self.server.repositories:
            return self.answer(404, {}, {"X-Error-Code": "RepoNotFound"})
        revisions = self.server.repositories[address["repository"]]
        revisions = revisions | {commit_of(files): files for files in revisions.values()}
        if (files := revisions.get(unquote(address["revision"]))) is None:
            return self.answer(404, {}, {"X-Error-Code": "RevisionNotFound"})
        commit, oids = commit_of(files), {p: hashlib.sha1(c).hexdigest() for p, c in files.items()}
        if address["action"] == "revision":
            siblings = [{"rfilename": path} for path in files]
            info = {"id": address["repository"], "sha": commit, "siblings": siblings}
            return self.answer(200, info)
        if address["action"] == "tree":
            sizes = ({"path": p, "size": len(c), "oid": oids[p]} for p, c in files.items())
            return self.answer(200, [own | {"type": "file"} for own in sizes])
        if (path := unquote(address["path"])) not in files:
            return self.answer(404, {}, {"X-Error-Code": "EntryNotFound", "X-Repo-Commit": commit})
        self.server.served.add(path)
        return self.answer(200, files[path], {"X-Repo-Commit": commit, "ETag": f'"{oids[path]}"'})

    def do_HEAD(self):
        self.do_GET()

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        home = f"http://127.0.0.1:{self.server.server_port}"
        if self.path == "/api/validate-yaml":
            return self.answer(200, {"errors": [], "warnings": []})
        if self.path == "/api/repos/create":
            name = "{organization}/{name}".format(**json.loads(body))
            self.server.repositories.setdefault(name, {"main": {}})
            return self.answer(200, {"url": f"{home}/{name}"})
        address = _ADDRESS.fullmatch(urlsplit(self.path).path)
        if address["action"] == "preupload":
            modes = {"uploadMode": "regular", "shouldIgnore": False}
            return self.answer(200, {"files": [f | modes for f in json.loads(body)["files"]]})
        files = self.server.repositories[address["repository"]]["main"]
        for change in map(json.loads, body.splitlines()):
            if change["key"] == "file":
                files[change["value"]["path"]] = base64.b64decode(change["value"]["content"])
        url = f"{home}/{address['repository']}/commit/{commit_of(files)}"
        return self.answer(200, {"commitUrl": url, "commitOid": commit_of(files)})

    def answer(self, status, content, headers=()):
        body = content if isinstance(content, bytes) else json.dumps(content).encode()
        self.send_response(status)
        for name, value in {**dict(headers), "Content-Length": len(body)}.items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(body * (self.command != "HEAD"))

    def log_message(self, *arguments):
        pass


@contextmanager
def mock_hub(monkeypatch, folder):
    """This process and its children see only the mock, with a cache in the folder."""
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        server.repositories, server.served = {}, set()
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        url, cache = f"http://127.0.0.1:{server.server_port}", str(folder / "hub")
        variables = {"HF_ENDPOINT": url, "HF_HOME": str(folder), "HF_HUB_CACHE": cache}
        variables |= {"HF_TOKEN": "made-up", "HF_HUB_OFFLINE": "0", "no_proxy": "127.0.0.1"}
        for name in ("XET", "TELEMETRY", "UPDATE_CHECK"):
            variables[f"HF_HUB_DISABLE_{name}"] = "1"
        for name, value in variables.items():
            monkeypatch.setenv(name, value)
        # The library read its variables when it was imported.
        template = url + "/{repo_id}/resolve/{revision}/{filename}"
        monkeypatch.setattr(constants, "HUGGINGFACE_CO_URL_TEMPLATE", template)
        monkeypatch.setattr(constants, "ENDPOINT", url)
        monkeypatch.setattr(constants, "HF_HUB_CACHE", cache)
        monkeypatch.setattr(constants, "HF_HOME", str(folder))
        monkeypatch.setattr(constants, "HF_HUB_OFFLINE", False)
        monkeypatch.setattr(constants, "HF_HUB_DISABLE_TELEMETRY", True)
        download_bundle.cache_clear()
        yield server
        server.shutdown()
        download_bundle.cache_clear()
