"""A workbench that the test starts on loopback, and its page in Chromium."""

import http.client
import json
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from urllib.parse import parse_qs, urlsplit

PATIENCE_SECONDS = 60

PLACE_ON_SCREEN = """([id, kinds]) => {
    const { places } = JSON.parse(document.querySelector("#map script").textContent);
    const { at } = places.find((place) => place.id === id && kinds.includes(place.kind));
    const toScreen = document.querySelector("#map .map-frame > svg").getScreenCTM();
    const { x, y } = new DOMPoint(...at).matrixTransform(toScreen);
    return [x, y];
}"""
STATION_KINDS = ["station", "freight station", "hub", "entry"]


@dataclass
class Served:
    process: subprocess.Popen
    address: str

    @property
    def port(self):
        return urlsplit(self.address).port

    @property
    def token(self):
        return parse_qs(urlsplit(self.address).query)["token"][0]

    def request(self, path, body=None, headers=None):
        """The response, read whole into its `content`. The path is sent just as it is given."""
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE_SECONDS)
        try:
            connection.request("GET" if body is None else "POST", path, body, headers or {})
            response = connection.getresponse()
            response.content = response.read()
            return response
        finally:
            connection.close()

    def act(self, action, /, **body):
        response = self.request(f"/api/{action}?token={self.token}", json.dumps(body))
        return json.loads(response.content)

    def state_once(self, is_reached):
        revision = None
        while True:
            response = self.request(f"/api/state?token={self.token}&after={revision}")
            state = json.loads(response.content)
            if is_reached(state):
                return state
            assert state["revision"] != revision, f"nothing happens any more: {state}"
            revision = state["revision"]

    def interrupt(self):
        """Presses Ctrl-C, and returns the exit status."""
        self.process.send_signal(signal.SIGINT)
        return self.process.wait(PATIENCE_SECONDS)


@contextmanager
def served(case, out, *options, log=None):
    command = [sys.executable, "-m", "mulsrs", "serve", str(case), "--out", str(out), *options]
    with subprocess.Popen(
        [*command, "--port", "0", "--no-browser"],
        stdout=subprocess.PIPE,
        stderr=log,
        text=True,
    ) as process:
        try:
            yield Served(process, process.stdout.readline().strip())
        finally:
            process.kill()


@contextmanager
def page_of(browser, server):
    """It fails if the page logs an error, opens a dialog, or asks anything of another host."""
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.set_default_timeout(1000 * PATIENCE_SECONDS)
    requests = []
    errors = []

    def note_message(message):
        if message.type in ("error", "warning"):
            errors.append(message.text)

    def note_dialog(dialog):
        errors.append(dialog.message)
        dialog.dismiss()

    context.on("request", lambda request: requests.append(request.url))
    context.on("console", note_message)
    context.on("weberror", lambda error: errors.append(str(error.error)))
    context.on("dialog", note_dialog)
    try:
        page = context.new_page()
        page.goto(server.address)
        yield page
    finally:
        context.close()
        assert errors == []
    assert {urlsplit(url).netloc for url in requests} == {f"127.0.0.1:{server.port}"}


def wait_until_done(page):
    page.wait_for_selector("#what-if[data-phase=done]", state="attached")


@contextmanager
def replanning(page, phase=":is([data-phase=improving], [data-phase=done])"):
    """Waits until the page shows a plan for the edit that is made inside."""
    shown = page.get_attribute("#what-if", "data-answer")
    yield
    page.wait_for_selector(f"#what-if{phase}:not([data-answer='{shown}'])", state="attached")


def station_on_screen(page, station):
    return page.evaluate(PLACE_ON_SCREEN, [station, STATION_KINDS])


def depot_on_screen(page, depot):
    return page.evaluate(PLACE_ON_SCREEN, [depot, ["depot"]])


def customer_on_screen(page, customer):
    return page.evaluate(PLACE_ON_SCREEN, [customer, ["customer"]])


def places_of_kind(page, kind):
    places = json.loads(page.text_content("#map script"))["places"]
    return [place["id"] for place in places if place["kind"] == kind]


def status_button(page, role, status):
    return page.get_by_role("radiogroup", name=role).get_by_label(status)


def drag(page, start, end):
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()


def keep(page, name):
    page.get_by_label("Name of the variant").fill(name)
    page.keyboard.press("Enter")
    page.wait_for_selector("#keep-message:has-text('Kept')")
