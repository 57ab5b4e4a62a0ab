"""Whether ten times the cases, or the rows of measurements, cost at most eleven times the time.

    python -m benchmarks.growth

The work is timed inside one process, so the time to start Python does not flatter the ratio. Ten
small runs and one large take turns, so that the machine's drift touches both alike. Each has its
best CPU time of three. A miss gives the exit status 1.
"""

import contextlib
import io
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

import cyclesim
from benchmarks.scale import saturated, verdict, with_exchangers
from cyclesim.cli import main as command
from cyclesim.files.document import dump_yaml, load_document
from cyclesim.inputs.bundled import bundled_folder


def sweep(count, _):
    return lambda: cyclesim.run(saturated("R454B", count), jobs=1)


def exchangers(count, _):
    return lambda: cyclesim.run(with_exchangers("R134a", count), jobs=1)


def listed_conditions(count, _):
    conditions = [
        {"name": f"point {index}", "evaporator.saturation_temperature": f"{T} C"}
        for index, T in enumerate(np.linspace(-20, 10, count))
    ]
    scenario = saturated("R134a", 100) | {"conditions": conditions}
    scenario["cycle"]["condenser"]["saturation_temperature"] = "40 C"
    del scenario["sweep"]
    return lambda: cyclesim.run(scenario, jobs=1)


def measured(count, folder):
    """The bundled compressor tests, repeated with noise, so that each row is a point of its own."""
    table = pd.read_csv(bundled_folder() / "arep11_scroll.csv")
    table = table.sample(count, replace=True, random_state=0)
    table["T_suc_dew_F"] += np.random.default_rng(0).uniform(-1, 1, count)
    table["test"] = [f"test {index}" for index in range(count)]
    table.to_csv(folder / f"tests_{count}.csv", index=False)
    scenario = load_document(bundled_folder() / "arep11_scroll.yaml").data
    scenario["measurements"]["file"] = f"tests_{count}.csv"
    file = folder / f"measured_{count}.yaml"
    file.write_text(dump_yaml(scenario), encoding="utf-8")
    return file


def comparison(count, folder):
    file = measured(count, folder)
    return lambda: cyclesim.run(file, jobs=1).comparison


def report(count, folder):
    arguments = ["run", str(measured(count, folder)), "-o", str(folder / f"out_{count}"), "-j", "1"]

    def work():
        with contextlib.redirect_stdout(io.StringIO()):
            command(arguments, standalone_mode=False)

    return work


WORKS = {
    "cycles in a sweep": (sweep, 50_000),
    "cycles with two UA exchangers": (exchangers, 5000),
    "listed conditions": (listed_conditions, 300),
    "measured rows": (comparison, 500),
    "measured rows, with the report": (report, 500),
}


def best_seconds(small, large):
    seconds = np.empty((4, 2))
    for turn in seconds:
        for index, (work, repeats) in enumerate([(small, 10), (large, 1)]):
            began = time.process_time()
            for _ in range(repeats):
                work()
            turn[index] = (time.process_time() - began) / repeats
    return seconds[1:].min(axis=0)  # the first turn loads what it needs


def main():
    verdicts = []
    with tempfile.TemporaryDirectory() as folder:
        for name, (work, count) in WORKS.items():
            small, large = best_seconds(work(count, Path(folder)), work(10 * count, Path(folder)))
            what, times = f"{10 * count:,} {name}, {large:.1f} s", large / small
            verdicts.append(verdict(what, f"{times:.1f}", "at most 11", times <= 11))
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
