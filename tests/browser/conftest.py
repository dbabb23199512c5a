import pytest
from playwright.sync_api import Error, expect, sync_playwright

from tests.browser.steps import sign_in
from tests.live import Site, launch_chromium
from tests.support import missing

expect.set_options(timeout=30_000)


@pytest.fixture(scope="package")
def browser():
    with sync_playwright() as playwright:
        try:
            yield launch_chromium(playwright)
        except Error:
            missing("Chromium", "Install it with your package manager, or run `.venv/bin/playwright install chromium`.")


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("site"), "--demo") as site:
        yield site
    assert "Traceback" not in site.log.read_text()


@pytest.fixture
def visitor(browser, site):
    """Opens a page in a browser of its own. A script's error or a blocked resource fails the test."""
    contexts, errors = [], []

    def visitor(width=1280):
        contexts.append(browser.new_context(base_url=site.url, viewport={"width": width, "height": 800}))
        page = contexts[-1].new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: "Content Security Policy" in message.text and errors.append(message.text))
        return page

    yield visitor
    for context in contexts:
        context.close()
    assert errors == []


@pytest.fixture
def page(visitor, site):
    """The demo's manager, signed in."""
    page = visitor()
    sign_in(page, "demo", site.printed("Password"))
    return page
