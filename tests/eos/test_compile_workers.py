import importlib
import io
import os
import re
import signal
import subprocess
import sys
import time
from itertools import chain
from pathlib import Path

import pytest
import yaml
from rich.console import Console

import cyclesim
from cyclesim.eos import compile_notice
from cyclesim.eos.compile_plan import SHARES, planned_signature, shares_to_compile
from cyclesim.eos.kernel_sources import PACKAGE
from cyclesim.fluids.fluid import medium_of
from cyclesim.fluids.tabulation import tabulated
from cyclesim.report.progress import progress_bar

SCENARIOS = Path(__file__).parents[2] / "scenarios"
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and affinity")

# Two small entry points stand in for the real ones. Each process that imports them leaves a note.
KERNELS = """
import os, sys, time
from pathlib import Path
from cyclesim.eos.compiled import entry_point, kernel

if "compile_worker" in sys.argv[0]:
    Path(__file__).with_name(f"{os.getpid()}.worker").touch()
    exec(os.environ.get("IN_WORKER", ""))

@kernel
def twice(x):
    return 2 * x

@entry_point
def double(x: float):
    return twice(x)

@entry_point
def quadruple(x: float):
    return twice(twice(x))
"""
SCRIPT = """
import os, sys
from cyclesim.eos.compile_plan import SHARES
from cyclesim.eos import compile_workers
from small import double, quadruple

SHARES[:] = [["small.double"], ["small.quadruple"]]
compile_workers._cores = lambda: int(os.environ.get("CORES", 2))
exec(os.environ.get("IN_SCRIPT", ""))
print(double(1.5), quadruple(1.5), end=" ")
print("compiled", sum(len(f.stats.cache_misses) for f in (double, quadruple)))
"""
NOTICE = "cyclesim: compiling the property code; this takes some seconds and happens only once.\n"


@pytest.fixture
def start(tmp_path):
    """Start a script that has no `__main__` guard, on a cache that is empty at first."""
    (tmp_path / "small.py").write_text(KERNELS)
    (tmp_path / "script.py").write_text(SCRIPT)
    return lambda **environment: subprocess.Popen(
        [sys.executable, tmp_path / "script.py"],
        env=os.environ | {"CYCLESIM_CACHE_DIR": str(tmp_path / "new" / "cache")} | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def workers(folder):
    return [int(note.stem) for note in folder.glob("*.worker")]


def test_workers_compile_all_once_and_again_if_it_is_damaged(start, tmp_path):
    for process in [start(), start()]:
        out, err = process.communicate()
        assert out == "3.0 6.0 compiled 0\n" and err in (NOTICE, "")
    assert len(workers(tmp_path)) == 2

    assert start().communicate() == ("3.0 6.0 compiled 0\n", "")
    assert len(workers(tmp_path)) == 2

    for file in tmp_path.glob("new/cache/*.nbc"):
        file.write_bytes(file.read_bytes()[:-1])
    out, err = start(CORES="1").communicate()
    assert out == "3.0 6.0 compiled 0\n"
    assert err == "cyclesim: compiling the property code; the copy in the cache was damaged.\n"
    assert len(workers(tmp_path)) == 3


@pytest.mark.parametrize(
    "trouble",
    [
        {"IN_WORKER": "os._exit(9)"},
        {"IN_WORKER": "time.sleep(600)", "IN_SCRIPT": "compile_workers._PATIENCE_SECONDS = 0.2"},
        {"IN_SCRIPT": "sys.executable = __file__ + '/python'"},
    ],
    ids=["dies", "hangs", "cannot start"],
)
def test_the_caller_compiles_what_a_worker_does_not(start, trouble):
    assert start(**trouble).communicate(timeout=120) == ("3.0 6.0 compiled 2\n", NOTICE)


@posix_only
def test_an_interrupt_ends_the_workers(start, tmp_path):
    listen = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    process = start(IN_WORKER="time.sleep(600)", IN_SCRIPT=listen)
    while len(workers(tmp_path)) < 2 and process.poll() is None:
        time.sleep(0.05)
    process.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in process.communicate(timeout=60)[1]
    for worker in workers(tmp_path):
        with pytest.raises(ProcessLookupError):
            os.kill(worker, 0)


@posix_only
def test_workers_end_when_their_caller_is_killed(start, tmp_path):
    import fcntl

    outlive_the_caller = (
        "import fcntl; parent, alive = os.getppid(), Path(__file__).with_name('alive').open('w')\n"
        "fcntl.flock(alive, fcntl.LOCK_EX); Path(__file__).with_name('ready').touch()\n"
        "while os.getppid() == parent: time.sleep(0.05)"
    )
    process = start(CORES="1", IN_WORKER=outlive_the_caller)
    while not (tmp_path / "ready").exists() and process.poll() is None:
        time.sleep(0.05)
    process.kill()
    process.communicate()
    with (tmp_path / "alive").open() as alive:
        fcntl.flock(alive, fcntl.LOCK_EX)  # free once the worker has ended
    assert not list(tmp_path.glob("new/cache/*.nbc"))


def test_threads_share_one_wait(start, tmp_path):
    threads = (
        "from concurrent.futures import ThreadPoolExecutor\n"
        "list(ThreadPoolExecutor(4).map(lambda f: f(1.0), [double, quadruple] * 2))"
    )
    assert start(IN_SCRIPT=threads).communicate() == ("3.0 6.0 compiled 0\n", NOTICE)
    assert len(workers(tmp_path)) == 2


def entry_points():
    found = {}
    for file in PACKAGE.rglob("*.py"):
        module = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
        for name in re.findall(r"^@entry_point\b.*\ndef (\w+)", file.read_text("utf-8"), re.M):
            found[f"{module}.{name}"] = getattr(importlib.import_module(module), name)
    return found


def test_the_plan_names_every_entry_point_once():
    assert sorted(chain(*SHARES)) == sorted(entry_points())


def test_only_a_screening_waits_for_its_own_entry_point(monkeypatch):
    module = "cyclesim.equilibrium.saturation_levels"
    monkeypatch.setitem(sys.modules, module, None)
    assert shares_to_compile() == SHARES
    monkeypatch.delitem(sys.modules, module)
    assert {*chain(*SHARES)} - {*chain(*shares_to_compile())} == {f"{module}.saturation_levels"}


def test_entry_points_are_called_with_the_planned_arguments(command):
    """If a new one is not called at all, add a calculation that calls it."""
    found = entry_points()
    earlier = {name: set(entry_point.signatures) for name, entry_point in found.items()}
    assert cyclesim.Fluid("R454B").state(T=280.0, q=0.0).surface_tension > 0
    assert tabulated(medium_of(cyclesim.Fluid("R454B"))).state(p=1e6, q=0.5).ok
    command("compare R32 R454B --at A7/W35")
    split, blends = (
        yaml.safe_load((SCENARIOS / name).read_text("utf-8"))
        for name in ("us_split.yaml", "r134a_screening.yaml")
    )
    cyclesim.run({"cycle": split["cycle"], "refrigerants": ["R32"], "conditions": ["AHRI A"]})
    cyclesim.screen(blends | {"screen": {"candidates": ["R32", "R1234yf"], "step": "25 %"}})
    for name, entry_point in found.items():
        planned, called = planned_signature(entry_point.py_func), set(entry_point.signatures)
        assert planned in called and called <= earlier[name] | {planned}, name


@pytest.fixture
def terminal(monkeypatch):
    screen = io.StringIO()
    console = Console(file=screen, force_terminal=True, width=100, _environ={"TERM": "xterm"})
    for module in ("rich.console", "cyclesim.report.progress"):
        monkeypatch.setattr(f"{module}.Console", lambda **options: console)
    return screen


def test_a_terminal_gets_a_bar_and_no_line(terminal, caplog):
    with compile_notice.compile_bar("wait") as show:
        show(0.4)
        deadline = time.monotonic() + 30
        while "40 %" not in terminal.getvalue() and time.monotonic() < deadline:
            time.sleep(0.05)  # the bar redraws on a thread of its own
    assert re.search("Compiling the property code.*40 %", terminal.getvalue())
    assert not caplog.text


def test_compiling_borrows_the_bar_of_a_run(terminal):
    def shown():
        return [(task.description, task.fields["count"]) for task in bar.tasks if task.visible]

    with progress_bar("Solving", 2000) as advance:
        (bar,) = compile_notice.open_bars
        with compile_notice.compile_bar("wait") as show:
            show(0.4)
            assert shown() == [("Compiling the property code, only this once", "40 %")]
        advance(1000)
        assert shown() == [("Solving", "1,000 of 2,000 cases")]
