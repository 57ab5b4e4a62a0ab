"""How long the workbench takes from a slider's move until the page has followed it.

    python -m benchmarks.workbench

It needs the `test` extra and Chromium. The time runs inside the page, until the last of the answer,
table, diagram and circuit has been replaced. A median over half a second gives the exit status 1.
"""

import shutil
import signal
import statistics
import subprocess
import sys

from playwright.sync_api import sync_playwright

from benchmarks.scale import verdict

SOURCES = {
    "Quick comparison, 3 cases": "new:comparison.yaml",
    "R290 monobloc from geometry, 4 cases": "example:r290_monobloc.yaml",
    "R404A retrofit, 25 cases": "example:r404a_retrofit.yaml",
    "US split unit from geometry, 30 cases": "example:us_split.yaml",
}
FEW_CASES = list(SOURCES)[:2]  # the others have no target
MOVE = """(steps) => new Promise((resolve) => {
  const slider = document.querySelector('[data-path^="cycle/compressor/"] [type=range]');
  const began = performance.now();
  new MutationObserver(() => resolve(performance.now() - began))
    .observe(document.getElementById("circuit"), { childList: true });
  slider.stepUp(steps);
  slider.dispatchEvent(new Event("input"));
})"""


def seconds_to_follow(page, source):
    page.select_option("#source", source)
    for _ in range(11):
        page.wait_for_selector("#results[aria-busy=false]", timeout=120_000)
        yield page.evaluate(MOVE, 1) / 1000


def main():
    command = [sys.executable, "-m", "cyclesim", "serve", "--no-browser", "--port", "0"]
    server, verdicts = subprocess.Popen(command, stdout=subprocess.PIPE, text=True), []
    try:
        with sync_playwright() as playwright:
            browser = shutil.which("chromium") or shutil.which("chromium-browser")
            page = playwright.chromium.launch(executable_path=browser).new_page()
            page.goto(server.stdout.readline().split()[-1])
            for name, source in SOURCES.items():
                seconds = statistics.median(seconds_to_follow(page, source))
                if name in FEW_CASES:
                    verdicts.append(verdict(name, f"{seconds:.2f} s", "under 0.5 s", seconds < 0.5))
                else:
                    print(f"  {name:<48}{seconds:10.2f} s")
    finally:
        server.send_signal(signal.SIGINT)
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
