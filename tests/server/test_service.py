import asyncio
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import pytest

from onoma.server.batcher import Batcher, QueueFullError, WorkError

NAMES = ["".join(letters) + "وف" for letters in product("بتدرسكلمن", repeat=3)]


@pytest.fixture(scope="module")
def client(serve):
    return serve("--max-body", 20_000, "--max-items", 100)[1]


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
    assert described["models"][0] == {"name": "ar-en", "source": "ar", "target": "en", "tags": True}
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
        ("tag", {"texts": ["Mary"], "model": "en-zh"}, "no tagger"),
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


def test_concurrent_clients_get_their_own_answers(client, arabic):
    def ask(name):
        return client.post("/v1/transliterate", json={"names": [name]}).json()["results"][0]

    with ThreadPoolExecutor(16) as pool:
        answers = list(pool.map(ask, NAMES[:64]))
    assert answers == [result.to_dict() for result in arabic.transliterate_batch(NAMES[:64])]


def test_waiting_jobs_are_batched_and_a_full_queue_refuses():
    release, sizes = threading.Event(), []

    def double(items):
        release.wait()
        return [2 * item for item in items]

    async def scenario():
        batcher = Batcher(4, sizes.append)
        jobs = [asyncio.create_task(batcher.submit("double", [1], double))]
        while not sizes:
            await asyncio.sleep(0)
        for kind, items, run in (
            ("double", [2, 3], double),
            ("fail", [0], sum),
            ("double", [4], double),
            ("double", [5], double),
        ):
            jobs.append(asyncio.create_task(batcher.submit(kind, items, run)))
        await asyncio.sleep(0)
        release.set()
        return await asyncio.gather(*jobs, return_exceptions=True)

    first, second, failed, third, refused = asyncio.run(scenario())
    assert (first, second, third, sizes) == ([2], [4, 6], [8], [1, 3, 1])
    assert (type(failed), type(refused)) == (WorkError, QueueFullError)


def test_a_key_a_full_queue_a_quiet_log_and_a_graceful_end(serve):
    process, client = serve("--max-queue", 1, "--threads", 1, key="secret")

    def post(names, key="secret"):
        return client.post(
            "/v1/transliterate?q=لندن",
            json={"names": names},
            headers={"Authorization": f"Bearer {key}"},
        )

    def wait_for(metric):
        while metric not in client.get("/metrics", headers={"X-API-Key": "secret"}).text:
            time.sleep(0.01)

    assert [
        post([], "wrong").status_code,
        client.get("/metrics").status_code,
        client.get("/healthz").status_code,
    ] == [401, 401, 200]
    with ThreadPoolExecutor() as pool:
        running = pool.submit(post, NAMES[:200])
        wait_for("onoma_batch_items_count 1")
        waiting = pool.submit(post, ["لندن"])
        wait_for("onoma_waiting_items 1")
        assert post(["باريس"]).status_code == 429
        process.terminate()
        assert [len(future.result().json()["results"]) for future in (running, waiting)] == [200, 1]
    assert (process.stderr.read(), process.wait()) == ("", 0)
