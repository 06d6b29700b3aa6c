"""Real Chromium, cut off from the network."""

import shutil
from contextlib import contextmanager
from pathlib import Path

import pytest

PLACE_ON_SCREEN = """([id, kind]) => {
    const { places } = JSON.parse(document.querySelector(".map script").textContent);
    const { at } = places.find((place) => place.id === id && place.kind === kind);
    const toScreen = document.querySelector(".map svg").getScreenCTM();
    const { x, y } = new DOMPoint(...at).matrixTransform(toScreen);
    return [x, y];
}"""


@contextmanager
def chromium():
    api = pytest.importorskip(
        "playwright.sync_api", reason="the browser tests need Playwright: pip install playwright"
    )
    with api.sync_playwright() as playwright:
        installed = [
            *map(shutil.which, ("chromium", "chromium-browser")),
            playwright.chromium.executable_path,
        ]
        found = next((path for path in installed if path and Path(path).exists()), None)
        if not found:
            pytest.skip(
                "no Chromium: put `chromium` on the PATH, or run `playwright install chromium`"
            )
        browser = playwright.chromium.launch(executable_path=found)
        yield browser
        browser.close()


@contextmanager
def opened(browser, path, **options):
    """The page at `path`. It fails if that asks for anything, logs an error or opens a dialog."""
    options.setdefault("viewport", {"width": 1280, "height": 1000})
    context = browser.new_context(offline=True, **options)
    context.set_default_timeout(15_000)
    requests = []
    errors = []

    def note_message(message):
        if message.type in ("error", "warning"):
            errors.append(message.text)

    def note_dialog(dialog):
        errors.append(dialog.message)
        dialog.dismiss()

    page = context.new_page()
    page.on("request", lambda request: requests.append(request.url))
    page.on("console", note_message)
    page.on("pageerror", lambda error: errors.append(str(error)))
    page.on("dialog", note_dialog)
    try:
        page.goto(path.as_uri())
        yield page
    finally:
        context.close()
    assert errors == []
    assert requests == [path.as_uri()]


def click_place(page, place_id, kind):
    """Clicks with the mouse where the map has drawn a place."""
    page.locator(".map-frame").first.scroll_into_view_if_needed()
    page.mouse.click(*page.evaluate(PLACE_ON_SCREEN, [place_id, kind]))
