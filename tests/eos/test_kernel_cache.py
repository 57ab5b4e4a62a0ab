import logging
import os
import subprocess
import sys

import numpy as np
import pytest

from cyclesim import Fluid
from cyclesim.eos import compile_notice, kernel_cache, kernel_sources
from cyclesim.eos.compiled import entry_point


def double(values):
    for index in range(len(values)):
        values[index] *= 2


def call_afresh(dtype=float):
    """Call the kernel as a new process would, and return whether it had to be compiled."""
    dispatcher, values = entry_point(double), np.arange(3, dtype=dtype)
    dispatcher(values)
    assert list(values) == [0, 2, 4]
    return not dispatcher.stats.cache_hits


def forget_sources():
    kernel_sources._scanned.cache_clear()
    kernel_sources._files_of.cache_clear()


def python(*arguments, **environment):
    return subprocess.Popen(
        [sys.executable, *map(str, arguments)],
        env=os.environ | environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setattr(kernel_cache, "cache_root", lambda: tmp_path / "cache")
    compile_notice.warn_once.cache_clear()
    return tmp_path / "cache"


DAMAGE = {
    "empty": lambda data: b"",
    "cut short": lambda data: data[: len(data) // 2],
    "last byte lost": lambda data: data[:-1],
    "partly zeroed": lambda data: data[:600] + bytes(512) + data[1112:],
    "bit flipped": lambda data: data[:900] + bytes([data[900] ^ 4]) + data[901:],
    "checksum flipped": lambda data: bytes([data[0] ^ 1]) + data[1:],
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_is_compiled_again_once(cache, caplog, damage):
    assert call_afresh()
    (file,) = cache.iterdir()
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    with caplog.at_level(logging.WARNING):
        assert call_afresh()
    assert "damaged" in caplog.text
    assert not call_afresh()


def test_the_file_of_another_signature_is_not_loaded(cache):
    assert call_afresh(float) and call_afresh(int)
    first, second = cache.iterdir()
    first.write_bytes(second.read_bytes())
    assert call_afresh(float) + call_afresh(int) == 1


def test_a_cache_that_cannot_be_written_is_no_error(cache, caplog):
    cache.write_text("a file in place of the folder")
    assert call_afresh()
    assert "could not be kept" in caplog.text


def test_processes_that_compile_at_once_leave_a_sound_cache(tmp_path):
    script, cache = tmp_path / "tiny.py", tmp_path / "cache"
    script.write_text(
        "import sys\nfrom cyclesim.eos.compiled import entry_point\n"
        "half = entry_point(lambda x: x / 2)\n"
        "print([half(eval(text)) for text in sys.argv[1:]])\n"
    )
    orders = [("3", "3.0"), ("3.0", "3")]
    for process in [python(script, *order, CYCLESIM_CACHE_DIR=str(cache)) for order in orders]:
        assert process.communicate()[0].endswith("[1.5, 1.5]\n")
    later = python(script, *orders[0], CYCLESIM_CACHE_DIR=str(cache))
    assert later.communicate()[0] == "[1.5, 1.5]\n"
    assert len(list(cache.iterdir())) == 2


def test_the_cache_lies_outside_the_package_and_is_reused():
    Fluid("R32").state(T=300, q=1)
    code = "import cyclesim; print(cyclesim.Fluid('R32').state(T=273.15, q=0).h)"
    assert float(python("-c", code).communicate()[0]) == pytest.approx(200e3)
    assert not kernel_cache.cache_root().is_relative_to(kernel_sources.PACKAGE)


def test_without_the_compiler_a_command_says_why_it_cannot_work():
    process = python("-m", "cyclesim", "compare", "R32", "R290", NUMBA_DISABLE_JIT="1")
    assert process.communicate()[0].startswith("Error: NUMBA_DISABLE_JIT is set")
    assert process.returncode == 2


@pytest.mark.parametrize(
    "statement",
    [
        "from cyclesim.eos.callee import f",
        "from cyclesim.eos.callee import *",
        "from cyclesim.eos import callee",
        "from cyclesim.eos import other as o, callee as c",
        "from cyclesim.eos import (\n    other,  # (first)\n    callee,\n)",
        "from cyclesim.eos import other, \\\n    callee",
        "import cyclesim.eos.callee",
        "import math, cyclesim.eos.callee as c",
        "import math; from cyclesim.eos import callee",
        "from . import callee",
        "from .callee import f",
        "from ..eos.callee import f",
        "def g():\n    from cyclesim.eos.callee import f",
        "if True: import cyclesim.eos.callee",
        "from cyclesim.eos.other import f\nfrom cyclesim import middle",
        "from cyclesim.shelf import f",
    ],
)
def test_the_key_follows_imports_and_nothing_else(tmp_path, monkeypatch, request, statement):
    request.addfinalizer(forget_sources)
    package = tmp_path / "cyclesim"
    monkeypatch.setattr(kernel_sources, "PACKAGE", package)

    def key_after(name, text):
        (package / name).parent.mkdir(parents=True, exist_ok=True)
        (package / name).write_text(text)
        forget_sources()
        return kernel_sources.source_digest(package / "eos/top.py")

    key_after("eos/top.py", f"{statement}\n")
    key_after("__init__.py", "from cyclesim.eos import unrelated")
    key_after("eos/other.py", "from cyclesim.eos import top")
    key_after("middle.py", "from .eos import callee")
    key_after("shelf/__init__.py", "from cyclesim.eos.callee import f")
    first = key_after("eos/callee.py", "f = 1")
    assert key_after("eos/unrelated.py", "f = 1") == first
    assert key_after("eos/callee.py", "f = 2") != first
