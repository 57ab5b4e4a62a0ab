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
from rich.console import Console

import cyclesim
from cyclesim.eos import compile_notice
from cyclesim.eos.compile_plan import GROUPS, planned_signature
from cyclesim.eos.kernel_sources import PACKAGE
from cyclesim.fluids.fluid import medium_of
from cyclesim.fluids.tabulation import tabulated
from cyclesim.report.progress import progress_bar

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

@entry_point("a test")
def double(x: float):
    return twice(x)

@entry_point("a test")
def quadruple(x: float):
    return twice(twice(x))
"""
SCRIPT = """
import os, sys
from cyclesim.eos.compile_plan import GROUPS
from cyclesim.eos import compile_workers
from small import double, quadruple

GROUPS["both"] = (("small.double",), ("small.quadruple",))
compile_workers._cores = lambda: int(os.environ.get("CORES", 2))
exec(os.environ.get("IN_SCRIPT", ""))
print(double(1.5), quadruple(1.5), "compiled", sum(len(f.stats.cache_misses) for f in (double, quadruple)))
"""
NOTICE = "cyclesim: compiling both; this takes some seconds and happens only once.\n"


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


def test_workers_compile_the_group_once_and_again_if_it_is_damaged(start, tmp_path):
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
    assert err == "cyclesim: compiling both; the copy in the cache was damaged.\n"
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


def entry_points():
    found = {}
    for file in PACKAGE.rglob("*.py"):
        module = ".".join(file.relative_to(PACKAGE.parent).with_suffix("").parts)
        for name in re.findall(r"^@entry_point\b.*\ndef (\w+)", file.read_text("utf-8"), re.M):
            found[f"{module}.{name}"] = getattr(importlib.import_module(module), name)
    return found


def test_the_plan_names_every_entry_point_once():
    assert sorted(chain(*chain(*GROUPS.values()))) == sorted(entry_points())


def test_entry_points_are_called_with_the_planned_arguments():
    """If a new one is not called at all, add a calculation that calls it."""
    for name in ("R32", "R454B"):
        state = cyclesim.Fluid(name).state(T=280.0, q=0.0)
        assert state.viscosity > 0 and state.surface_tension > 0
    assert tabulated(medium_of(cyclesim.Fluid("R454B"))).state(p=1e6, q=0.5).ok
    for scenario in SCENARIOS:
        cyclesim.run(Path(__file__).parents[2] / "scenarios" / scenario)
    for name, entry_point in entry_points().items():
        assert entry_point.signatures == [planned_signature(entry_point.py_func)], name


@pytest.fixture
def terminal(monkeypatch):
    screen = io.StringIO()
    console = Console(file=screen, force_terminal=True, width=100, _environ={"TERM": "xterm"})
    for module in ("rich.console", "cyclesim.report.progress"):
        monkeypatch.setattr(f"{module}.Console", lambda **options: console)
    return screen


def test_a_terminal_gets_a_bar_and_no_line(terminal, caplog):
    with compile_notice.compile_bar("the code", "wait") as show:
        show(0.4)
    assert re.search("Compiling the code.*40 %", terminal.getvalue())
    assert not caplog.text


def test_compiling_borrows_the_bar_of_a_run(terminal):
    def shown():
        return [(task.description, task.fields["count"]) for task in bar.tasks if task.visible]

    with progress_bar("Solving", 2000) as advance:
        (bar,) = compile_notice.open_bars
        with compile_notice.compile_bar("the code", "wait") as show:
            show(0.4)
            assert shown() == [("Compiling the code, only this once", "40 %")]
        advance(1000)
        assert shown() == [("Solving", "1,000 of 2,000 cases")]
