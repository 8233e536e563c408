"""Makes the pictures in docs/images from the demo: python scripts/screenshots.py"""

import io
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PIL import Image
from playwright.sync_api import Page, sync_playwright

ROOT = Path(__file__).resolve().parent.parent
WIDTH = 1200
COLOURS = 160

FIRE_BRIGADE, AS_PRINTED, CLEANING = "kraje na 24 měsíců$", "jak je nabídka uvádí", "^Úklid"
# A picture's name, its tender's title, the links that lead to its page, and its height.
PICTURES = (
    ("inbox", "^Oprava chodníku", ["/bids/", "/inbox/"], 1160),
    ("overview", CLEANING, [], 930),
    ("prices", AS_PRINTED, ["/bids/", "/prices/"], 800),
    ("comparison", FIRE_BRIGADE, ["/evaluation/"], 1258),
    ("findings", AS_PRINTED, ["/evaluation/", "/findings/"], 860),
    ("scoring", CLEANING, ["/evaluation/", "/scoring/"], 860),
    ("qualification", FIRE_BRIGADE, ["/qualification/"], 860),
    ("report", CLEANING, ["/report/"], 720),
)


@contextmanager
def demo_server() -> Iterator[tuple[str, str]]:
    """The address of a throwaway installation, and the password of its administrator."""
    command = [sys.executable, ROOT / "manage.py", "serve", "--demo", "--port", "0"]
    kept = {name: value for name, value in os.environ.items() if not name.startswith("TENDERAPP_")}
    kept.pop("DATABASE_URL", None)
    with tempfile.TemporaryDirectory() as data:
        env = kept | {"TENDERAPP_DATA": data}
        with subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) as server:
            try:
                said = ""
                for line in server.stdout or ():
                    said += line
                    if address := re.search(r"http://\S+/", line):
                        yield address[0], re.findall(r"(?:[0-9a-f]{6}-){3}[0-9a-f]{6}", said)[0]
                        return
                sys.exit(f"The server did not start.\n{said}")
            finally:
                server.terminate()


def open_review(page: Page) -> None:
    """Of the demo's bid that came as a ZIP. The files are read on the first visit."""
    if (read := page.locator(".waiting button")).count():
        read.click()
    page.locator(".waiting", has_text="Alfa s.r.o.").locator("a.button").click(timeout=120_000)
    page.wait_for_load_state("networkidle")


def take_pictures(page: Page, language: str, password: str) -> None:
    page.goto("/")
    page.fill("[name=username]", "admin")
    page.fill("[name=password]", password)
    page.click("main button")
    page.wait_for_url("/")
    for name, title, links, height in PICTURES:
        page.set_viewport_size({"width": WIDTH, "height": height})
        page.goto("/")
        page.goto(page.get_by_role("link", name=re.compile(title)).get_attribute("href") or "")
        for end in links:
            page.goto(page.locator(f"a[href$='{end}']").first.get_attribute("href") or "")
        if name == "inbox":
            open_review(page)
        page.evaluate("document.fonts.ready")
        picture = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
        path = ROOT / "docs" / "images" / f"{name}-{language}.png"
        picture.quantize(COLOURS).save(path, optimize=True)
        print(f"{path.name}: {path.stat().st_size // 1000} kB")


def main() -> None:
    chromium = os.environ.get("CHROMIUM") or shutil.which("chromium")
    with demo_server() as (address, password), sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-lcd-text"])
        for language in ("en", "cs"):
            take_pictures(browser.new_page(base_url=address, locale=language), language, password)


if __name__ == "__main__":
    main()
