"""How batches scale: a million cases, two threads, and the bundled screening and a finer one.

    python -m benchmarks.scale [sweep] [threads] [screen]

Commands are timed whole, in a process of their own, with their files and report. Peak memory is the
process's largest resident size, which needs Linux or macOS. Run it on an idle machine with two
cores or more. The exit status is 1 if a target is missed.
"""

import json
import os
import platform
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pandas as pd

import cyclesim
from cyclesim.files.document import dump_yaml, load_document

SCREENING = Path(__file__).parents[1] / "scenarios" / "r134a_screening.yaml"
REPEATS = 5  # the best is taken
COMPRESSOR = {"isentropic_efficiency": 0.7, "displacement": "20 cm3", "speed": "3000 rpm"}


def saturated(refrigerant, cases):
    ends = {"evaporator": ("-20 C", "10 C", cases // 100), "condenser": ("25 C", "55 C", 100)}
    return {
        "version": 1,
        "refrigerants": [refrigerant],
        "cycle": {
            "compressor": COMPRESSOR,
            "evaporator": {"superheat": "5 K"},
            "condenser": {"subcooling": "5 K"},
        },
        "sweep": {
            f"{part}.saturation_temperature": {"from": low, "to": high, "steps": steps}
            for part, (low, high, steps) in ends.items()
        },
    }


def with_exchangers(refrigerant, cases):
    span = {"from": "400 W/K", "to": "1200 W/K"}
    return saturated(refrigerant, cases) | {
        "conditions": ["B0/W35"],
        "sweep": {
            "evaporator.UA": span | {"steps": cases // 100},
            "condenser.UA": span | {"steps": 100},
        },
    }


def timed(*arguments, folder):
    """Seconds, peak memory in MB, and the number of cases with each status."""
    line = [sys.executable, "-m", "cyclesim", *map(str, arguments), "-o", str(folder), "-j", "2"]
    began = time.perf_counter()
    process = subprocess.Popen(line, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    seconds, process.returncode = time.perf_counter() - began, os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        raise SystemExit(f"{' '.join(line)} ended with status {process.returncode}")
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    return seconds, peak, json.loads((folder / "run.json").read_text(encoding="utf-8"))["cases"]


def verdict(what, value, target, met):
    print(f"  {what:<48}{value:>12}   {target:<16}{'met' if met else 'MISSED'}")
    return met


def sweep(folder):
    file = folder / "sweep.yaml"
    for kind in ("csv", "parquet"):
        print(f"R134a sweep to {kind}, two threads")
        runs = {}
        for cases in (200, 100_000, 1_000_000):  # the first compiles whatever has to be
            file.write_text(dump_yaml(saturated("R134a", cases)))
            runs[cases] = seconds, peak, counts = timed(
                "run", file, "--format", kind, folder=folder
            )
            assert counts["ok"] == cases
            print(f"  {cases:>9,} cases: {seconds:5.1f} s, {peak:4.0f} MB")
        ratio = seconds / runs[100_000][0]
        yield verdict("peak memory of a million cases", f"{peak:.0f} MB", "below 1 GB", peak < 1000)
        yield verdict("their time over that of 100,000", f"{ratio:.1f}", "at most 11", ratio <= 11)


def threads(_):
    print("cyclesim.run: the speed of two threads over that of one")
    for name, scenario in {
        "R134a, 400,000 cycles": saturated("R134a", 400_000),
        "R454B, 100,000 cycles": saturated("R454B", 100_000),
        "R134a with two UA exchangers, 40,000 cycles": with_exchangers("R134a", 40_000),
    }.items():
        seconds, tables = {1: [], 2: []}, {}
        for jobs in (1, 2) * REPEATS:
            began = time.perf_counter()
            tables[jobs] = cyclesim.run(scenario, jobs=jobs).table
            seconds[jobs].append(time.perf_counter() - began)
        pd.testing.assert_frame_equal(tables[1], tables[2], check_exact=True)
        ratio = min(seconds[1]) / min(seconds[2])
        yield verdict(name, f"{ratio:.2f}", "at least 1.7", ratio >= 1.7)


def screening_in_steps(divisions, folder):
    scenario, file = load_document(SCREENING).data, folder / "screening.yaml"
    scenario["screen"]["step"] = 1 / divisions
    file.write_text(dump_yaml(scenario))
    return file


def screen(folder):
    timed("screen", screening_in_steps(2, folder), folder=folder / "out")  # compiles, if need be
    seconds, peak, counts = timed("screen", SCREENING, folder=folder / "out")
    total = sum(counts.values())
    print(f"{SCREENING.name}, two threads: {total:,} blends, {counts}, {peak:.0f} MB")
    failed = 100 * counts["failed"] / total
    yield verdict("time", f"{seconds:.1f} s", "under 60 s", seconds < 60)
    yield verdict("failed", f"{failed:.4f} %", "at most 0.01 %", failed <= 0.01)

    longer, peak, counts = timed("screen", screening_in_steps(85, folder), folder=folder / "out")
    print(f"In finer steps: {sum(counts.values()):,} blends, {counts}, {longer:.0f} s")
    ratio = 10 * (longer / sum(counts.values())) / (seconds / total)
    yield verdict("peak memory", f"{peak:.0f} MB", "below 1 GB", peak < 1000)
    yield verdict("time for ten times the blends", f"{ratio:.1f}", "at most 11", ratio <= 11)


def main(names):
    # A child's peak memory starts from its parent's, so `threads`, which grows this one, is last.
    parts = {part.__name__: part for part in (sweep, screen, threads)}
    if set(names) - set(parts):
        raise SystemExit(__doc__)
    print(f"{platform.platform()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    with tempfile.TemporaryDirectory() as folder:
        chosen = [part for name, part in parts.items() if name in (names or parts)]
        verdicts = [met for part in chosen for met in part(Path(folder))]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
