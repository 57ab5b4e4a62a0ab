"""The first answer on an empty cache, against another checkout of cyclesim.

    python benchmarks/first_answer.py PEER_CHECKOUT [--repeats N]

The two take turns, each time with a new cache, and the best wall times are compared. CPU time
includes that of child processes, except on Windows. Run it on an idle machine with two cores. The
exit status is 1 if this checkout takes more than half of the peer's time, or if the COPs differ.
"""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from pathlib import Path

COMMAND = ["compare", "R410A", "R32", "R454B", "--at", "A7/W35"]
MOST = 0.5


def first_answer(checkout):
    """Wall time, CPU time, and the COP of each refrigerant as it is printed."""
    with tempfile.TemporaryDirectory() as folder:
        environment = {"PYTHONPATH": str(checkout), "CYCLESIM_CACHE_DIR": folder}
        wall, cpu = time.perf_counter(), sum(os.times()[2:4])
        answer = subprocess.run(
            [sys.executable, "-m", "cyclesim", *COMMAND],
            cwd=folder,
            env=os.environ | environment,
            capture_output=True,
            encoding="utf-8",
            errors="replace",
        )
        wall, cpu = time.perf_counter() - wall, sum(os.times()[2:4]) - cpu
    cops = dict(re.findall(r"^(R\w+) +(\d\.\d{3}) ", answer.stdout, re.MULTILINE))
    if answer.returncode or len(cops) != 3:
        sys.exit(f"{checkout} gave no answer:\n{answer.stdout}{answer.stderr}")
    return wall, cpu, cops


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("peer", type=Path, metavar="PEER_CHECKOUT")
    parser.add_argument("--repeats", type=int, default=2, choices=range(1, 10), metavar="N")
    arguments = parser.parse_args()
    if not (arguments.peer / "cyclesim" / "__main__.py").is_file():
        parser.error(f"{arguments.peer} is no checkout of cyclesim")

    checkouts = {"peer": arguments.peer.resolve(), "this": Path(__file__).resolve().parents[1]}
    walls, answers = {name: [] for name in checkouts}, []
    print("cyclesim", *COMMAND)
    for _ in range(arguments.repeats):
        for name, checkout in checkouts.items():
            wall, cpu, cops = first_answer(checkout)
            print(f"{name}: {wall:5.1f} s, with {cpu:5.1f} s of CPU time", flush=True)
            walls[name].append(wall)
            answers.append(cops)
    ratio, agree = min(walls["this"]) / min(walls["peer"]), answers.count(cops) == len(answers)
    print(f"Ratio of wall times: {ratio:.2f} (at most {MOST}).")
    print(f"The COPs agree: {cops}" if agree else f"The COPs differ: {answers}")
    return int(ratio > MOST or not agree)


if __name__ == "__main__":
    sys.exit(main())
