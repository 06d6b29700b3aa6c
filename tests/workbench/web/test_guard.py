"""Every request goes to the server that these tests start. Foreign names are only header text."""

import asyncio
import json
import socket

import pytest
from click.testing import CliRunner
from starlette.responses import Response

from mulsrs.case import write_new_case
from mulsrs.cli import main
from mulsrs.workbench.web.guard import MAX_BODY_BYTES, Guard
from tests.workbench.serving import served

EDIT = json.dumps({"part": "stations", "key": "park", "value": "closed"})


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("guard")
    write_new_case(folder / "town")
    log = folder / "log"
    with log.open("w") as errors, served(folder / "town", folder / "kept", log=errors) as started:
        started.log = log
        yield started
        assert started.state_once(bool)["words"] == [], "a refused edit was made"


def test_the_address_is_on_loopback_and_sets_no_cookie_for_other_ports_to_get(server):
    assert server.address.startswith("http://127.0.0.1:")
    page = server.request(f"/?token={server.token}")
    assert page.status == 200
    assert "script-src 'self'" in page.headers["Content-Security-Policy"]
    assert "Set-Cookie" not in page.headers
    own = {"Origin": f"http://127.0.0.1:{server.port}"}
    assert server.request(f"/{server.token}/api/undo", "{}", own).status == 200


@pytest.mark.parametrize(
    "path", ["/", "/main.js", "/api/state", "/?token=", "/?token=wr%C3%B6ng", "/wrong/api/state"]
)
def test_a_request_without_the_token_is_refused(server, path):
    assert server.request(path).status == 403
    assert server.request("/api/edit", EDIT).status == 403


@pytest.mark.parametrize(
    ("header", "text"),
    [
        ("Host", "foreign.example:{port}"),
        ("Host", "127.0.0.1.foreign.example:{port}"),
        ("Origin", "http://foreign.example"),
        ("Origin", "http://127.0.0.1:1"),
        ("Origin", "null"),
    ],
)
def test_a_foreign_host_or_origin_is_refused_even_with_the_token(server, header, text):
    headers = {header: text.format(port=server.port)}
    assert server.request(f"/?token={server.token}", headers=headers).status == 403
    assert server.request(f"/api/edit?token={server.token}", EDIT, headers).status == 403


@pytest.mark.parametrize("path", ["/../main.js", "/reports/1/..%2Fvariant.json", "/%2e%2e/main.js"])
def test_a_path_with_two_dots_is_refused(server, path):
    assert server.request(f"{path}?token={server.token}").status == 400


def test_no_file_is_served_by_its_name(server):
    server.state_once(lambda state: state["isAnswered"])
    assert "fault" not in server.act("keep", name="plain")
    for path in ("/guard.py", "/reports/1/plan.json", "/reports/1/case", "/reports/2/stress"):
        assert server.request(f"{path}?token={server.token}").status == 404


def test_an_oversized_body_is_refused(server):
    path = f"/api/edit?token={server.token}"
    assert server.request(path, EDIT.ljust(MAX_BODY_BYTES + 1)).status == 413
    assert server.request(path, "", {"Transfer-Encoding": "chunked"}).status == 411


@pytest.mark.parametrize(
    "body",
    ["{", "[]", "[" * 50_000, '{"part": "depots", "key": "D1", "value": [NaN, 0]}'],
    ids=["cut off", "a list", "deep", "not a number"],
)
def test_a_malformed_body_is_refused(server, body):
    assert server.request(f"/api/edit?token={server.token}", body).status == 400


def test_a_dropped_request_prints_no_traceback(server):
    head = f"POST /api/edit?token={server.token} HTTP/1.1\r\nHost: 127.0.0.1:{server.port}\r\n"
    with socket.create_connection(("127.0.0.1", server.port)) as connection:
        connection.sendall(f"{head}Content-Length: 99\r\n\r\n{{".encode())
        server.state_once(bool)
    for _ in range(3):
        server.state_once(bool)
    assert "Traceback" not in server.log.read_text()


@pytest.mark.parametrize(
    ("port", "host", "origin", "status"),
    [
        (80, "127.0.0.1", "http://127.0.0.1", 200),
        (80, "localhost:80", "http://localhost", 200),
        (80, "127.0.0.1", "http://127.0.0.1:8080", 403),
        (8080, "127.0.0.1", "http://127.0.0.1", 403),
        (8080, "127.0.0.1:8080", "http://127.0.0.1", 403),
    ],
)
def test_port_80_alone_may_be_left_out_of_the_address(port, host, origin, status):
    headers = [(b"host", host.encode()), (b"origin", origin.encode())]
    scope = {"type": "http", "path": "/", "query_string": b"token=t", "headers": headers}
    sent = asyncio.Queue()
    asyncio.run(Guard(Response(), "t", port)(scope, None, sent.put))
    assert sent.get_nowait()["status"] == status


def test_a_second_workbench_is_refused_the_first_ones_folder(server, town):
    arguments = ["serve", str(town), "--out", str(server.log.with_name("kept"))]
    result = CliRunner().invoke(main, [*arguments, "--port", str(server.port), "--no-browser"])
    assert result.exit_code == 2
    assert f"is being written to by a workbench (process {server.process.pid})" in result.stderr


def test_a_port_in_use_is_explained(server, town, tmp_path):
    arguments = ["serve", str(town), "--out", str(tmp_path / "kept"), "--port", str(server.port)]
    result = CliRunner().invoke(main, [*arguments, "--no-browser"])
    assert result.exit_code == 2
    assert "Give another --port" in result.stderr
