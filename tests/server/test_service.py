import asyncio
import json
import socket
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from itertools import product

import httpx
import pytest
from prometheus_client import generate_latest
from starlette.exceptions import HTTPException
from starlette.requests import Request

from onoma import installed_models
from onoma.server.gate import Gate, Metrics
from onoma.server.settings import Limits, ServiceSettings

NAMES = ["".join(letters) + "وف" for letters in product("بتدرسكلمن", repeat=3)]


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("uploads")


@pytest.fixture(scope="module")
def client(serve, scratch, tmp_path_factory):
    listed = tmp_path_factory.mktemp("list") / "list.csv"
    listed.write_text("id,who\n1,Ravel\n2,Chopin\n")
    limits = ("--max-body", 20_000, "--max-items", 100, "--max-upload", 300_000)
    return serve(*limits, "--list", listed, "--column", "who", TMPDIR=str(scratch))[1]


@pytest.mark.slow
def test_a_standard_is_a_field_and_a_row_that_it_does_not_cover_gets_an_error(client):
    assert "iso-9" in [own["name"] for own in client.get("/v1/standards").json()["standards"]]
    body = {"names": ["Юлия Иванова", "김민준"], "model": "auto", "standard": "iso-9"}
    russian, korean = client.post("/v1/transliterate", json=body).json()["results"]
    assert (russian["candidates"][0]["text"], korean["candidates"]) == ("Ûliâ Ivanova", [])
    assert "korean-rr" in korean["error"]
    refused = client.post("/v1/transliterate", json=body | {"model": "ar-en"})
    assert (refused.status_code, "for ar, choose ala-lc" in refused.text) == (422, True)


@pytest.mark.slow
def test_auto_says_which_model_it_used_and_what_it_could_not_read(client):
    body = {"names": ["فاطمة", "Anna", "Νίκος"], "model": "auto", "consistent": True}
    answer = client.post("/v1/transliterate", json=body).raise_for_status().json()
    assert [result["model"] for result in answer["results"]] == ["ar-en", "", "rules:el"]
    assert ["Greek" in notice for notice in answer["notices"]] == [True]
    refused = client.post("/v1/tag", json={"texts": ["زار لندن"], "model": "auto"})
    assert (refused.status_code, "one model" in refused.text) == (422, True)
    body = {"source": "فاطمة", "targets": ["Anna", "Fatima"], "model": "auto"}
    assert client.post("/v1/match", json=body).json()["results"][0]["text"] == "Fatima"


@pytest.mark.slow
def test_each_route_gives_the_librarys_answer(client, arabic):
    def post(route, **body):
        return client.post(f"/v1/{route}", json=body).raise_for_status().json()["results"]

    assert post("transliterate", names=["جمال", ""], nbest=2, origin="EG") == [
        arabic.transliterate(name, nbest=2, origin="EG").to_dict() for name in ("جمال", "")
    ]
    assert (
        post("transliterate", names=["Miller"], model="en-zh")[0]["candidates"][0]["text"] == "米勒"
    )
    assert post("tag", texts=["زار الرئيس لندن"]) == [arabic.tag("زار الرئيس لندن").to_dict()]
    assert post("match", source="لندن", targets=["Paris", "London"])[0]["index"] == 1
    (repair,) = post("repair", sources=["فاز مايكل شوماخر"], translations=["Michael Shumacher won"])
    assert repair["text"] == "Michael Schumacher won"


def test_it_describes_itself(client):
    assert client.get("/healthz").json() == {"status": "ok"}
    described = client.get("/v1/models").json()
    *models, auto = described["models"]
    assert models == [model.to_dict() for model in installed_models()]
    assert {"name": "ar-en", "source": "ar", "target": "en", "tags": True}.items() < models[
        0
    ].items()
    assert (auto["name"], auto["source"], auto["tags"]) == ("auto", "mul", False)
    assert described["limits"]["items"] == 100
    assert "429" in client.get("/openapi.json").json()["paths"]["/v1/repair"]["post"]["responses"]
    assert 'onoma_requests_total{route="/healthz",status="200"}' in client.get("/metrics").text


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("transliterate", {"names": ["ب"] * 101}, "limit of 100"),
        ("transliterate", {"names": ["ب", "ب" * 201]}, "names.1: a name of 201"),
        ("transliterate", {"names": ["ب"], "origin": "XX"}, "unknown origin"),
        ("transliterate", {"names": ["ب"], "origins": []}, "0 origins"),
        ("transliterate", {"names": ["ب"], "model": "models/ar-en"}, "unknown model"),
        ("transliterate", {"names": ["ب"], "nbset": 2}, "nbset"),
        ("transliterate", {"names": ["ب"], "style": "loud"}, "usual, plain, passport"),
        ("search", {"queries": ["Mary"], "model": "en-zh"}, "no --list"),
        ("tag", {"texts": ["Mary"], "model": "auto"}, "auto"),
        ("repair", {"sources": ["ب"], "translations": []}, "as many translations"),
    ],
)
def test_an_unusable_request_gets_422_and_the_cause(client, route, body, cause):
    response = client.post(f"/v1/{route}", json=body)
    assert response.status_code == 422
    assert cause in response.json()["detail"]


def test_broken_and_oversized_bodies(client):
    def status(content):
        return client.post(
            "/v1/transliterate", content=content, headers={"Content-Type": "application/json"}
        ).status_code

    assert [status(b"{"), status(b'{"names": ["\\ud800"]}')] == [422, 422]
    assert [status(b" " * 20_001), status(iter([b" " * 15_000] * 2))] == [413, 413]


@pytest.mark.slow
def test_concurrent_clients_get_their_own_answers(client, arabic):
    def ask(name):
        return client.post("/v1/transliterate", json={"names": [name]}).json()["results"][0]

    with ThreadPoolExecutor(16) as pool:
        answers = list(pool.map(ask, NAMES[:64]))
    assert answers == [result.to_dict() for result in arabic.transliterate_batch(NAMES[:64])]


def test_a_post_without_the_json_type_is_told_so(client):
    for headers in ({}, {"Content-Type": "application/x-www-form-urlencoded"}):
        response = client.post("/v1/transliterate", content=b'{"names": []}', headers=headers)
        assert response.status_code == 422
        assert "Content-Type: application/json" in response.json()["detail"]


@pytest.mark.slow
def test_kind_style_and_consistency_are_the_librarys_across_slices(client, arabic):
    names = [f"{name} عثمان {other} الجمال" for name, other in product(NAMES[:10], NAMES[20:28])]
    options = {"kind": "person", "style": "passport", "consistent": True, "nbest": 2}
    results = client.post("/v1/transliterate", json={"names": names, **options}).json()["results"]
    assert results == [result.to_dict() for result in arabic.transliterate_batch(names, **options)]


def test_a_large_answer_comes_whole(client, arabic):
    names, options = ["محمد علي حسن كريم", "لندن"], {"nbest": 20, "explain": True}
    response = client.post("/v1/transliterate", json={"names": names, **options})
    expected = [result.to_dict() for result in arabic.transliterate_batch(names, **options)]
    assert "content-length" not in response.headers
    assert response.json()["results"] == json.loads(json.dumps(expected))


def test_search_in_a_list_that_is_sent_or_served(client):
    def best(**body):
        results = client.post("/v1/search", json={"queries": ["شوبان"], **body}).json()["results"]
        return results[0]["matches"][0]

    assert best(names=["Paris", "Frédéric", "Chopin"])["index"] == 2
    assert (best()["text"], best()["row"]) == ("Chopin", {"id": "2"})


def test_duplicates_and_the_kind_of_a_match(client):
    names = ["Samir Haddad", "Peter Jones", "سمير حداد"]
    (group,) = client.post("/v1/duplicates", json={"names": names}).json()["results"]
    assert (group["indexes"], group["probability"] > 0.5) == ([0, 2], True)
    body = {"source": "Petrov S.A.", "targets": ["Sergey Petrov"], "kind": "organization"}
    assert client.post("/v1/match", json=body).json()["results"][0]["probability"] < 0.5


def upload(client, route, content, model="ar-en", **choices):
    body = json.dumps({"name": "mine.csv", "columns": [0], **choices}).encode() + b"\n" + content
    headers = {"Content-Type": "application/octet-stream"}
    return client.post(f"/page/{route}?model={model}", content=body, headers=headers)


@pytest.mark.parametrize(
    ("content", "choices", "status", "cause"),
    [
        (b"a" * 300_001, {}, 422, "mine.csv is over the limit of 300,000 bytes"),
        (b"a" * 600_001, {}, 413, "over the limit"),
        (b"a\n" * 100_001, {}, 422, "limit of 100,000 names"),
        (b"a", {"name": "../../mine.xlsx"}, 422, "../../mine.xlsx is not a readable workbook"),
        (b"a", {"columns": [-1]}, 422, "choose from 1 to 8 columns"),
        (b"a,b,c", {"confidence_column": 1}, 422, "are not of those columns"),
        (b"a", {"columns": "all"}, 422, "first line is not valid"),
    ],
    ids=lambda _: "",
)
@pytest.mark.slow
def test_uploads_have_limits_and_leave_nothing(client, scratch, content, choices, status, cause):
    response = upload(client, "spell", content, **choices)
    assert (response.status_code, cause in response.json()["detail"]) == (status, True)
    assert not list(scratch.iterdir())


@pytest.mark.parametrize(
    ("content", "columns", "origin"),
    [
        ("id,first name,last name,nationality\n1,جمال,حداد,مصري", [1, 2], 3),
        ("م,الاسم,اللقب,المدينة\n1,جمال,حداد,وهران", [1, 2], None),
        ("first,last,full name\nجمال,حداد,جمال حداد", [2], None),
        ("Report,2024\nid,اسم الموظف,city\n1,جمال,Cairo", [1], None),
        ("1,Egypt,جمال\n2,Algeria,كريم", [2], 1),
    ],
)
def test_the_columns_are_guessed(client, content, columns, origin):
    preview = upload(client, "preview", content.encode()).json()
    assert (preview["columns"], preview["origin_column"]) == (columns, origin)


@pytest.mark.parametrize(
    ("content", "column", "earlier"),
    [
        ("name,spelling,confidence,alternatives,note\nجمال,Jamal,93%,Gamal|Djamel,x", 2, 0.93),
        ("name;spelling;spelling_;confidence_;alternatives_\nجمال;own;Jamal;0,5;", 3, 0.5),
        ("جمال,Jamal,1.0,", 2, 1),
        ("name,english,confidence\nجمال,Jamal,0.5", None, None),
        ("جمال,Cairo,0.5,paid", None, None),
    ],
)
def test_a_download_is_known_again_after_a_spreadsheet_saved_it(client, content, column, earlier):
    preview = upload(client, "preview", content.encode()).json()
    assert (preview["columns"], preview["confidence_column"]) == ([0], column)
    choices = {"has_header": bool(preview["header"]), "confidence_column": column}
    (row,) = json.loads(upload(client, "spell", content.encode(), **choices).text.split("\n")[0])[
        "rows"
    ]
    assert row.get("earlier", {}).get("confidence") == earlier


def test_a_download_never_writes_over_a_column_of_the_users(client):
    content = "name,spelling,confidence,alternatives,note\nجمال,Jamal,0.5,,mine\n".encode()
    choices = {"has_header": True, "confidence_column": 2, "reviewed": [[2, "G", ["G"], 1, []]]}
    # Under auto a download has one more column, which would fall on the note.
    assert [
        upload(client, "save", content, model, **choices).text.splitlines()[-1]
        for model in ("ar-en", "auto")
    ] == ["جمال,G,1.0,,mine", "جمال,Jamal,0.5,,mine,G,1.0,,"]


@pytest.mark.parametrize(
    ("name", "content", "saved"),
    [
        ("a.txt", "حداد, جمال\n", "حداد, جمال\tMine\t1.0\tOther\n"),
        ("a.jsonl", '{"n": "جمال"}\n', '{"n": "جمال", "spelling": "Mine", "confidence": 1.0, '),
        ("a.csv", "جمال;7\n", "\ufeffجمال;7;Mine;1.0;Other\n"),
    ],
)
def test_a_reviewed_file_comes_back_in_its_own_format(client, name, content, saved):
    reviewed = [[1, "Mine", ["Mine"], 1, ["Other"]]]
    response = upload(client, "save", content.encode(), name=name, reviewed=reviewed)
    head, _, file = response.text.partition("\n")
    assert (json.loads(head), file[: len(saved)]) == ({"suffix": name[1:], "notices": []}, saved)


@pytest.mark.slow
def test_a_key_a_full_queue_a_quiet_log_and_a_graceful_end(serve):
    process, client = serve("--max-queue", 1, "--threads", 1, key="secret")

    def post(names, key="secret"):
        return client.post(
            "/v1/transliterate?q=لندن",
            json={"names": names},
            headers={"Authorization": f"Bearer {key}"},
        )

    statuses = [client.get(path).status_code for path in ("/metrics", "/page/setup", "/healthz")]
    assert [post([], "wrong").status_code, *statuses] == [401, 401, 401, 200]
    with ThreadPoolExecutor() as pool:
        running = pool.submit(post, NAMES[:200])
        while "items 200" not in client.get("/metrics", headers={"X-API-Key": "secret"}).text:
            time.sleep(0.01)
        # The queue is full for another large request, but a small one has room of its own.
        assert [post(names).status_code for names in (NAMES[:200], ["Иван"])] == [429, 200]
        process.terminate()
        assert len(running.result().json()["results"]) == 200
    assert (process.stderr.read(), process.wait()) == ("", 0)


@pytest.mark.slow
def test_unfinished_uploads_hold_no_place_and_time_out(serve, tmp_path):
    _, client = serve("--max-stall", 2, "--max-queue", 300, "--threads", 1, TMPDIR=str(tmp_path))

    def unfinished(route, media_type):
        connection = stack.enter_context(socket.create_connection(address, timeout=60))
        head = f"Host: here\r\nContent-Type: application/{media_type}\r\nContent-Length: 999"
        connection.sendall(f"POST {route} HTTP/1.1\r\n{head}\r\n\r\n{{".encode())
        return stack.enter_context(connection.makefile("rb"))

    with ExitStack() as stack:
        address = client.base_url.host, client.base_url.port
        answers = [unfinished("/page/preview?model=ar-en", "octet-stream") for _ in range(20)]
        answers.append(unfinished("/v1/transliterate", "json"))
        assert "onoma_waiting_items 0.0" in client.get("/metrics").text
        assert client.post("/v1/transliterate", json={"names": NAMES[:40]}).status_code == 200
        # Reading to the end shows that the service closed the connection, too.
        assert {answer.read().split()[1] for answer in answers} == {b"408"}
    assert not list(tmp_path.iterdir())


def test_a_trickle_times_out_and_an_unread_answer_is_given_up():
    async def exchange(receive, send):
        async def app(scope, receive, send):
            await Request(scope, receive).body()
            await send({"type": "http.response.start", "status": 200, "headers": []})

        settings, metrics = ServiceSettings({}, Limits(stall_seconds=0.05)), Metrics()
        scope = {"type": "http", "path": "/v1/tag", "headers": []}
        await Gate(app, settings, metrics)(scope, receive, send)
        return generate_latest(metrics.registry).decode()

    async def trickle():
        await asyncio.sleep(0.01)
        return {"type": "http.request", "body": b" ", "more_body": True}

    async def never(*_):
        await asyncio.Event().wait()

    messages = [{"type": "http.request"}]

    async def body_alone():
        return messages.pop() if messages else await never()

    with pytest.raises(HTTPException, match="408"):
        asyncio.run(exchange(trickle, never))
    assert 'status="499"' in asyncio.run(exchange(body_alone, never))


def test_work_is_dropped_when_its_client_has_gone(client):
    body = {"sources": [" ".join(NAMES)[:4000]] * 2, "translations": ["Some words"] * 2}
    with pytest.raises(httpx.ReadTimeout):
        client.post("/v1/repair", json=body, timeout=0.2)
    while 'route="/v1/repair",status="499"' not in (metrics := client.get("/metrics").text):
        assert "onoma_waiting_items 0.0" not in metrics
    assert "onoma_waiting_items 0.0" in metrics
