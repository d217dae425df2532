"""The dashboard, in headless Chromium."""

import re
import tomllib

from conftest import AEOLIA, REPOSITORY, SMALL, aeolia, wait_for
from playwright.sync_api import expect

STUDY = REPOSITORY / "examples/horns-rev.toml"


def address(state):
    """That of the dashboard, and its token."""
    door = state / "dashboard.html"
    wait_for(lambda: door.exists() and (state / "access.toml").exists())
    assert door.stat().st_mode & 0o777 == 0o600
    token = tomllib.loads((state / "access.toml").read_text())["token"]
    return re.search(r"http://127\.0\.0\.1:\d+/", door.read_text())[0], token


def test_it_follows_workers_and_a_growing_front(page, start, tmp_path):
    start(AEOLIA, "coordinator", "--state=state", "--dashboard")
    address(tmp_path / "state")
    access = f"--access={tmp_path / 'state/access.toml'}"
    page.goto((tmp_path / "state/dashboard.html").as_uri())
    expect(page.locator("#runs")).to_contain_text("Nothing has been submitted")
    assert "token" not in page.url

    workers = [start(AEOLIA, "worker", access, "--threads=1") for _ in range(2)]
    expect(page.locator("#workers tbody tr")).to_have_count(2)
    aeolia("submit", STUDY, *SMALL, "--time=10m", access)
    expect(page.locator("#front .point").first).to_be_attached()
    expect(page.locator("#layout .turbine")).to_have_count(16)
    expect(page.locator("#islands .island")).to_have_count(4)
    caption = page.locator("#front .note")
    expect(caption).not_to_have_text(caption.text_content())

    workers[0].kill()
    expect(page.locator("#events")).to_contain_text("lost")
    expect(page.locator("#workers tbody tr")).to_have_count(1)
    aeolia("cancel", 1, access)
    aeolia("submit", STUDY, *SMALL, "--generations=2", "--set=sweep.seed=[1,2,3]", access)
    expect(page.locator("#runs")).to_contain_text("3 of 3")
    expect(page.locator("#cases .done")).to_have_count(3)


def test_a_local_run_shows_nothing_without_the_token(page, start, tmp_path):
    start(AEOLIA, "run", STUDY, *SMALL, "--time=10m", "--threads=1", "--dashboard", "--out=out")
    url, token = address(tmp_path / "out/state")
    for path in ["", "status", "runs/1", "runs/1/cases/1"]:
        for headers in [{}, {"Authorization": "Bearer guess"}]:
            answer = page.request.get(url + path, headers=headers)
            assert answer.status == 401 and "Horns" not in answer.text()
    signed = {"Authorization": f"Bearer {token}"}
    assert page.request.post(url + "status", headers=signed).status == 405

    page.goto(url)
    page.get_by_label("Token").fill(token)
    page.get_by_role("button", name="Open").click()
    expect(page.locator("#runs")).to_contain_text("Horns Rev 1")
