"""What the tests that need more than Rust share. A missing tool is a failure."""

import csv
import json
import os
import shutil
import subprocess
import time
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

REPOSITORY = Path(__file__).resolve().parents[1]
AEOLIA = Path(os.environ.get("AEOLIA", REPOSITORY / "target/debug/aeolia"))
RESULTS = ["front.csv", "layouts.csv", "best.csv", "history.csv"]
SMALL = ["--set", "layout.turbines=16", "--set", "islands.count=4", "--set", "islands.interval=2"]


def run(*command, **options):
    done = subprocess.run(
        [str(word) for word in command], capture_output=True, text=True, timeout=600, **options
    )
    assert done.returncode == 0, f"{command}\n{done.stdout}\n{done.stderr}"
    return done.stdout


def aeolia(*arguments, **options):
    return json.loads(run(AEOLIA, *arguments, "--json", **options))


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def wait_for(condition):
    """Polls until `condition` gives something. The limit only keeps a failure from hanging."""
    deadline = time.monotonic() + 240
    while not (value := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return value


def status_when(holds, *command):
    """The answer of a `status` command, once it answers and `holds`."""

    def ask():
        done = subprocess.run([*map(str, command), "--json"], capture_output=True, timeout=60)
        return done.returncode == 0 and holds(status := json.loads(done.stdout)) and status

    return wait_for(ask)


def generation(status):
    return status["runs"][0]["cases"][0]["generation"] if status["runs"] else 0


def results(folder):
    return {name: (folder / name).read_bytes() for name in RESULTS}


def local_results(folder, generations):
    """What an undisturbed run of the small Horns Rev study gives."""
    study = REPOSITORY / "examples/horns-rev.toml"
    run(AEOLIA, "run", study, *SMALL, "--generations", generations, "--out", folder)
    return results(folder)


@pytest.fixture(scope="session")
def browser():
    with sync_playwright() as playwright:
        assert shutil.which("chromium"), "chromium is not installed"
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture
def page(browser):
    """A laptop's window. Any error in a page's scripts fails the test."""
    context, errors = browser.new_context(viewport={"width": 1366, "height": 800}), []
    context.on("weberror", lambda error: errors.append(error.error))
    expect.set_options(timeout=120_000)
    yield context.new_page()
    context.close()
    assert not errors


@pytest.fixture
def start(tmp_path):
    """Starts processes in the test's folder, and stops them when the test is over."""
    processes = []

    def start(*command, **options):
        assert shutil.which(command[0]), f"{command[0]} is not installed"
        processes.append(subprocess.Popen([str(w) for w in command], cwd=tmp_path, **options))
        return processes[-1]

    yield start
    for process in reversed(processes):
        process.terminate()
        try:
            process.wait(20)
        except subprocess.TimeoutExpired:
            process.kill()
