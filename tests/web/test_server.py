"""What the server refuses, and how its workers end. All traffic stays on loopback."""

import asyncio
import http.client
import socket
import subprocess
import sys
from functools import partial
from urllib.parse import urlsplit

import psutil
import pytest
from browser import workbench
from helpers import run

from coverlife import InputError, NoAnswerError
from coverlife.examples import example_text
from coverlife.web.limits import MOST_UPLOAD_BYTES, MOST_UPLOADS
from coverlife.web.server.guard import Guard
from coverlife.web.uploads import Uploads
from coverlife.web.workers import jobs
from coverlife.web.workers.pool import Workers

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "AAAAAAAAAAAAAAAAAAAAAA==",
}


def status(address, path="/", headers=None, body=None):
    connection = http.client.HTTPConnection(urlsplit(address).netloc, timeout=30)
    try:
        connection.request("GET" if body is None else "POST", path, body, headers or {})
        return connection.getresponse().status
    finally:
        connection.close()


def test_the_server_listens_on_loopback_refuses_strangers_and_leaves_nothing_behind():
    with workbench() as server:
        own, process = server.address, psutil.Process(server.process.pid)
        family = [process, *process.children(recursive=True)]
        listening = [c for p in family for c in p.net_connections() if c.status == "LISTEN"]
        assert [connection.laddr.ip for connection in listening] == ["127.0.0.1"]
        assert status(own) == status(own, headers={"Origin": own}) == 200
        assert status(own, SOCKET, UPGRADE | {"Origin": own}) == 101
        for foreign in ({"Host": "other.test"}, {"Origin": "http://other.test"}):
            assert status(own, headers=foreign) == 403
            assert status(own, SOCKET, UPGRADE | foreign) == 403
            assert status(own, "/upload?name=a.csv", foreign, b"1") == 403
        assert status(own, "/upload?name=a.csv", body=b"1" * MOST_UPLOAD_BYTES) == 200
        assert status(own, "/upload?name=a.csv", body=b"1" * (MOST_UPLOAD_BYTES + 1)) == 413
        assert list(server.folder.iterdir()) == [server.log]
    _, alive = psutil.wait_procs(family, timeout=20)
    assert [p for p in alive if p.status() != psutil.STATUS_ZOMBIE] == []


@pytest.mark.study
def test_a_busy_machine_prints_no_warning_about_bindings():
    script = """if True:
        import itertools, types
        from nicegui import binding
        from coverlife.web.server.app import _application
        _application(print)
        binding.time = types.SimpleNamespace(monotonic=itertools.count().__next__)
        binding._refresh_step()  # as each page load does, here taking a second
    """
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert (ended.returncode, ended.stderr) == (0, "")


@pytest.mark.parametrize(
    ("listening", "headers", "passes"),
    [
        ("127.0.0.1", {"host": "localhost:8642", "origin": "http://localhost:8642"}, True),
        ("127.0.0.1", {"host": "[::1]:8642"}, True),
        (
            "127.0.0.1",
            {"host": "localhost", "sec-fetch-site": "cross-site", "sec-fetch-dest": "document"},
            True,
        ),
        (
            "127.0.0.1",
            {"host": "localhost", "sec-fetch-site": "cross-site", "sec-fetch-dest": "iframe"},
            False,
        ),
        ("127.0.0.1", {"host": "localhost:8642", "origin": "http://localhost:9000"}, False),
        ("127.0.0.1", {"host": "localhost:8642", "origin": "null"}, False),
        ("127.0.0.1", {"host": "localhost.other.test"}, False),
        ("127.0.0.1", {"host": "localhost:1@other.test"}, False),
        ("127.0.0.1", {"host": "192.0.2.1"}, False),
        ("127.0.0.1", {}, False),
        ("0.0.0.0", {"host": "192.0.2.1:8642", "origin": "http://192.0.2.1:8642"}, True),
        ("0.0.0.0", {"host": "other.test:8642", "origin": "http://other.test:8642"}, False),
        ("office.test", {"host": "Office.test:8642"}, True),
    ],
)
def test_the_guard_on_a_mock_request(listening, headers, passes):
    reached = []

    async def app(*_):
        reached.append(True)

    async def send(_):
        pass

    scope = {"type": "http", "headers": [(k.encode(), v.encode()) for k, v in headers.items()]}
    asyncio.run(Guard(app, listening)(scope, None, send))
    assert bool(reached) == passes


def test_uploads_stay_in_their_folder_and_are_few(tmp_path):
    async def chunks():
        yield b"1"

    uploads = Uploads(folder := tmp_path / "in")
    names = ["../../a.csv", "..\\b.csv", "..", "c\0:<d>.csv", "e" * 999, *["f"] * MOST_UPLOADS]
    for name in names:
        assert uploads.find(asyncio.run(uploads.receive(name, chunks()))).parent.parent == folder
    assert sum(path.is_file() for path in tmp_path.rglob("*")) == MOST_UPLOADS


def test_a_port_that_is_taken_gets_a_clear_error():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        done = run("serve", "--port", taken.getsockname()[1], "--no-browser")
    assert (done.status, "Choose another --port" in done.err) == (2, True)


@pytest.mark.study
def test_a_job_is_capped_in_time_and_size_and_the_next_one_still_runs():
    def job(more):
        return partial(
            jobs.assess, jobs.Question(example_text("quay-wall") + more, "a"), "base", False
        )

    async def last(workers, more):
        return [message async for message in workers.run(job(more))][-1]

    async def scenario(workers):
        with pytest.raises(NoAnswerError, match="stopped after 1 seconds"):
            await last(workers, "[analysis]\nsamples = 1e9")
        workers.most_seconds = 120
        with pytest.raises(InputError, match="the workbench takes 50"):
            await last(workers, "".join(f"[variants.v{i}]\n" for i in range(50)))
        assert (await last(workers, "")).precise

    workers = Workers(most_seconds=1)
    try:
        asyncio.run(scenario(workers))
    finally:
        workers.close()
