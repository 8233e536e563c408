"""Opens each page that the walk finds in Chromium, in Czech."""

import pytest
from axe_playwright_python.sync_playwright import Axe

from tests.access.routes import routes
from tests.access.walk import Walk
from tests.access.world import World

pytestmark = [pytest.mark.browser, pytest.mark.looks]

WCAG = {
    "runOnly": {"type": "tag", "values": ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"]},
    "resultTypes": ["violations"],
    # Preloading copies imported styles into the page, which the content security policy forbids.
    "preload": False,
}
DESKTOP, PHONE = {"width": 1366, "height": 768}, {"width": 320, "height": 640}
OVERFLOW = "document.documentElement.scrollWidth - document.documentElement.clientWidth"


def faults_of(page):
    page.set_viewport_size(DESKTOP)
    found = [
        f"{violation['id']} at {violation['nodes'][0]['target']}"
        for violation in Axe().run(page, options=WCAG).response["violations"]
    ]
    page.set_viewport_size(PHONE)
    if (extra := page.evaluate(OVERFLOW)) > 0:
        found.append(f"{extra} px wider than a phone")
    return found


def test_the_check_notices_a_faulty_page(page):
    page.set_content(f'<html lang="cs"><title>T</title><input><pre>{"wide " * 100}</pre>')
    assert [fault.split()[-1] for fault in faults_of(page)] == ["['input']", "phone"]


@pytest.mark.parametrize("in_admin", [False, True], ids=["pages", "admin"])
def test_every_page_is_accessible_and_fits_a_phone(page, live_server, in_admin):
    world, faults, checked = World(), {}, set()

    def check(who, address, submit=False):
        cookies = [
            {"name": name, "value": value, "url": live_server.url}
            for name, value in world.cookies[who].items()
        ]
        page.context.clear_cookies()
        page.context.add_cookies(cookies)
        page.goto(address)
        if submit:
            page.click("main button")
            page.wait_for_selector(".error-summary")
        checked.add(address)
        if found := faults_of(page):
            faults[address] = found

    walk = Walk(world, [route for route in routes() if route.in_admin == in_admin])
    for route in walk.routes:
        seen = walk.seen[route.name]
        if seen.is_page and seen.status == 200:
            check(walk.insider(route), world.address(route))
    if not in_admin:
        named = {route.name: world.address(route) for route in routes()}
        check("stranger", named["login"])
        check("officer", named["declaration"], submit=True)
        check("foreigner", named["tender"])
        check("observer", named["bid_new"])
        check("member", named["members"])
        world.lock()
        for name in ("tender", "prices", "members", "report", "reopen", "committee_new"):
            check("officer", named[name])
    assert len(checked) > 30
    assert not faults, "\n".join(f"{address}: {found}" for address, found in faults.items())
