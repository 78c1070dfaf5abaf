"""The calculator on the loopback address: a slider's delay in Chromium, and a class in each view.

python benchmarks/serving.py [--students 30] [--seconds 60] [sliders why check size ...]
"""

import argparse
import html
import os
import random
import re
import shutil
import signal
import statistics
import subprocess
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from http.client import HTTPConnection
from pathlib import Path
from typing import Any
from urllib.parse import parse_qsl, urlencode, urlsplit

from playwright.sync_api import sync_playwright
from timing import print_table

import verify

MOVES, PERIOD, SETTLE = 25, 20, 0.25
SCENARIO = {"n": "1000", "eps": "0.05", "tau": "0.5"}
VIEWS = {name: f"view={name}" for name in ("why", "check", "size", "prove", "errata")}
VIEWS |= {f"{name}-class": f"view={name}&against=class" for name in ("check", "size")}
RANGES = {"n": (50, 20_000), "eps": (0.01, 0.5), "tau": (0.7, 4), "rho": (0.05, 0.5), "M": (2, 6)}

# From the slider's event until the answer is in the page, and until the frame that shows it.
_MOVE = """(name) => new Promise((done) => {
  const slider = document.getElementById(name + "-slider");
  const panel = document.getElementById("real-power");
  const start = performance.now();
  new MutationObserver((_, observer) => {
    if (panel.hasAttribute("aria-busy")) return;
    observer.disconnect();
    const there = performance.now() - start;
    requestAnimationFrame(() => done([there, performance.now() - start]));
  }).observe(panel, { attributes: true });
  slider.stepUp();
  slider.dispatchEvent(new Event("input", { bubbles: true }));
})"""


def settled(page: Any) -> None:
    page.wait_for_function("() => !document.querySelector('[aria-busy]:not([hidden] *)')")


def slider_delays(page: Any, home: str) -> None:
    rows = []
    for name in ("tau", "eps", "n"):
        page.goto(f"{home}?{urlencode(SCENARIO)}")
        settled(page)
        delays, values = [], []
        for _ in range(MOVES):
            delays.append(page.evaluate(_MOVE, name))
            values.append(page.input_value(f"#{name}"))
        page.goto("about:blank")
        time.sleep(1)
        engine = []
        for value in values:
            start = time.perf_counter()
            verify.power(**SCENARIO | {name: value})  # type: ignore[arg-type]
            engine.append(1000 * (time.perf_counter() - start))
        alone, there, shown = map(statistics.median, (engine, *zip(*delays, strict=True)))
        rows.append([name, *(f"{it:.0f}" for it in (alone, there, shown)), f"{shown / alone:.1f}"])
    print_table(["slider", "engine, ms", "in the page, ms", "on screen, ms", "ratio"], rows)


def recorded(page: Any, home: str, view: str) -> list[str]:
    """What the page asks for, in order, when the scenario changes in this view."""
    page.goto(f"{home}?{VIEWS[view]}")
    settled(page)
    asked: list[str] = []

    def note(request: Any) -> None:
        if request.resource_type == "fetch":
            asked.append(request.url)

    page.on("request", note)
    page.fill("#alpha", "0.050")
    settled(page)
    page.remove_listener("request", note)
    return asked


@dataclass
class Waits:
    """Seconds from a change of scenario. An answer not there by the next change is an error."""

    glance: list[float] = field(default_factory=list)
    text: list[float] = field(default_factory=list)
    figure: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)


def student(who: str, asked: list[str], seconds: float, waits: Waits) -> None:
    """Moves three sliders in turn to a scenario of their own, and then reads the view."""
    rng, scenario = random.Random(who), dict[str, str]()
    glance, *others = asked
    sliders = [name for name in RANGES if name in dict(parse_qsl(urlsplit(glance).query))]

    def draw(name: str) -> None:
        low, high = RANGES[name]
        scenario[name] = f"{float(f'{low * (high / low) ** rng.random():.2g}'):g}"

    def ask(address: str, deadline: float) -> str:
        parts = urlsplit(address)
        query = urlencode([(name, scenario.get(name, it)) for name, it in parse_qsl(parts.query)])
        patience = max(deadline - time.monotonic(), 0.01)
        with closing(HTTPConnection(parts.netloc, timeout=patience)) as connection:
            connection.request("GET", f"{parts.path}?{query}", headers={"X-Visitor": who})
            response = connection.getresponse()
            body = response.read().decode()
        if response.status != 200:
            waits.errors.append(f"{parts.path}?{query}: {body}")
        return body

    for name in sliders:
        draw(name)
    first = time.monotonic() + rng.uniform(0, PERIOD)
    for due in (first + PERIOD * i for i in range(max(round(seconds / PERIOD), 1))):
        time.sleep(max(due - time.monotonic(), 0))
        try:
            for name in sliders:
                draw(name)
                moved = time.monotonic()
                body = ask(glance, due + PERIOD)
                waits.glance.append(time.monotonic() - moved)
            # In a class, the page passes on the hardest mixture.
            for numbers in re.findall('data-numbers="(.*?)"', body):
                scenario |= {k: v for k, v in parse_qsl(html.unescape(numbers)) if k in RANGES}
            time.sleep(SETTLE if "rho" in sliders else max(moved + SETTLE - time.monotonic(), 0))
            for address in others:
                kind = waits.figure if "svg/" in address else waits.text
                ask(address, due + PERIOD)
                kind.append(time.monotonic() - moved)
        except TimeoutError:
            waits.errors.append(f"no answer within {PERIOD} s at {scenario}")


def processes(session: int) -> Iterator[tuple[float, float]]:
    """The CPU seconds and the megabytes of the server and each worker; shared pages count once."""
    for folder in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            stat = (folder / "stat").read_text().rpartition(")")[2].split()
            if int(stat[3]) == session:
                sizes = re.findall(r"^Pss: +(\d+)", (folder / "smaps_rollup").read_text(), re.M)
                ticks = sum(map(int, stat[11:15]))
                yield ticks / os.sysconf("SC_CLK_TCK"), sum(map(int, sizes)) / 1024


def a_class(view: str, asked: list[str], session: int, students: int, seconds: float) -> list[str]:
    def spread(times: list[float]) -> str:
        if not times[1:]:
            return "-"
        return f"{statistics.median(times):.2f} ({statistics.quantiles(times, n=10)[8]:.1f})"

    waits, before = Waits(), sum(cpu for cpu, _ in processes(session))
    with ThreadPoolExecutor(students) as threads:
        names = (f"{view} {number}" for number in range(students))
        list(threads.map(lambda who: student(who, asked, seconds, waits), names))
    cpu, megabytes = map(sum, zip(*processes(session), strict=True))
    for error in waits.errors:
        print(error, file=sys.stderr)
    each = (cpu - before) / students / max(round(seconds / PERIOD), 1)
    times = map(spread, (waits.glance, waits.text, waits.figure))
    return [view, *times, str(len(waits.errors)), f"{each:.2f}", f"{megabytes:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"sliders, {', '.join(VIEWS)}; by default all")
    parser.add_argument("--students", type=int, default=30)
    parser.add_argument("--seconds", type=float, default=60, help="for each view")
    given = parser.parse_args()
    parts = given.parts or ["sliders", *VIEWS]
    line = [sys.executable, "-m", "mixbounds", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(
        line, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as server:
        assert server.stderr
        try:
            home = re.findall(r"http://\S+", server.stderr.readline())[0]
            with sync_playwright() as playwright:
                browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
                page = browser.new_page()
                page.set_default_timeout(120_000)
                if "sliders" in parts:
                    slider_delays(page, home)
                asked = {view: recorded(page, home, view) for view in parts if view != "sliders"}
            rows = [
                a_class(view, addresses, server.pid, given.students, given.seconds)
                for view, addresses in asked.items()
            ]
            waited = (f"{what}, s" for what in ("picture of the power", "text", "figure"))
            print_table(["view", *waited, "errors", "CPU s a change", "MB"], rows)
            print("Each wait is the median, and in brackets the time within which 90% came.")
        finally:
            server.send_signal(signal.SIGTERM)


if __name__ == "__main__":
    main()
