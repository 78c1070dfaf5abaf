"""Draws the figures of the README and the guides. The calculator's needs Chromium."""

import re
import shutil
import signal
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

from mixbounds.cli.main import run

FIGURES = Path(__file__).parent / "figures"
LINES = {
    "size": "size --eps 0.1 --tau 5 --sigma 2",
    "class": "size --rho 2 --M 8 --sigma 2",
    "check": "check --n 500 --eps 0.25 --tau 2",
    "sample": "sample --n 200 --eps 0.25 --tau 1.5",
    "minimax": "detect --n 100:1e12:x10 --M 1",
    "compare": "compare --eps 0.1 --tau 5 --sigma 2",
}


def photograph_calculator(path: Path) -> None:
    line = [sys.executable, "-m", "mixbounds", "serve", "--port", "0", "--no-browser"]
    with (
        subprocess.Popen(line, stderr=subprocess.PIPE, text=True) as server,
        sync_playwright() as driver,
    ):
        assert server.stderr
        try:
            address = re.findall(r"http://\S+", server.stderr.readline())[0]
            browser = driver.chromium.launch(executable_path=shutil.which("chromium"))
            page = browser.new_page(viewport={"width": 1180, "height": 860})
            page.goto(address)
            page.wait_for_selector("#why img", timeout=120_000)
            page.screenshot(path=path)
        finally:
            server.send_signal(signal.SIGTERM)


if __name__ == "__main__":
    for name in sys.argv[1:] or [*LINES, "calculator"]:
        path = FIGURES / f"{name}.png"
        if name in LINES:
            run([*LINES[name].split(), "--plot", str(path)])
        else:
            photograph_calculator(path)
