"""How long a submitted rating takes to show on the yard's open dashboard, and how large the web processes are."""

import statistics
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from tests.live import Site, launch_chromium

TRIALS = 20


def main() -> None:
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder), "--demo") as site, sync_playwright() as playwright:
        page = launch_chromium(playwright).new_page()
        page.goto(f"{site.url}/analyses/1/")
        page.get_by_label("Username").fill("demo")
        page.get_by_label("Password").fill(site.printed("Password"))
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_selector(".main-svg")
        link = site.printed("Expert's link").split("/")[-2]
        question = site.call(link, "respond/")["questions"][4]["id"]
        seconds = []
        for trial in range(TRIALS):
            shown = page.locator(".headline").get_attribute("data-run")
            page.wait_for_timeout(500 + 37 * trial)  # so that the trials fall all over the polling interval
            start = time.perf_counter()
            site.call(link, "respond/answers/", {"question": question, "value": "LH"[trial % 2]})
            site.call(link, "respond/submit/", {})
            page.wait_for_selector(f".headline:not([data-run='{shown}'])")
            seconds.append(time.perf_counter() - start)
        web = [p for p in psutil.Process(site.process.pid).children(recursive=True) if "gunicorn" in p.cmdline()]
        print(f"Rating to dashboard: median {statistics.median(seconds):.2f} s, worst {max(seconds):.2f} s")
        print(f"Largest web process: {max(p.memory_info().rss for p in web) / 1e6:.0f} MB resident")


if __name__ == "__main__":
    main()
