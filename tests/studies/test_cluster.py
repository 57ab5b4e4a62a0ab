"""`--scheduler` on a real Dask cluster on loopback, whose workers are processes of their own."""

import os
import socket
from pathlib import Path

import pytest

from cyclesim.files.journal import Journal
from cyclesim.studies.cases import CaseTable
from cyclesim.studies.execution import cluster as clusters
from cyclesim.studies.screening.blend_table import BlendTable
from tests.batches import SCENARIO, SWEPT, finished_files, write_sweep

distributed = pytest.importorskip("distributed")
pytestmark = pytest.mark.usefixtures("no_plots")

LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "silence_logs": 60}
PAIR = "version: 1\npairs: [{fluids: [R32, R1234yf], eos: reference, gamma_T: 0.97}]"
TRIAL = "[{name: trial, mass_fractions: {R32: 0.3, R1234yf: 0.7}}]\nfluid_files: [pair.yaml]"


@pytest.fixture(scope="module")
def cluster():
    clusters.code_digest.cache_clear()  # as the new processes will find it
    local = distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK)
    with local, distributed.Client(local, set_as_default=False) as client:
        yield client


def test_a_worker_dies_and_none_has_the_users_files(command, cluster, monkeypatch):
    write_sweep(1)
    Path("cases.csv").write_text(
        "mass_fractions.R32\n" + "".join(f"0.{n}\n" for n in range(10, 58))
    )
    Path("pair.yaml").write_text(PAIR)
    Path("swept.yaml").write_text(SWEPT.replace("[R134a, R32]", TRIAL))
    command("run swept.yaml -o here --states")

    def holder_of_the_scenario(dask_scheduler):
        tasks = dask_scheduler.tasks
        holders = next(tasks[key].who_has for key in tasks if key.startswith("scenario-"))
        return next(iter(holders)).address

    put, killed, before = Journal.put, [], cluster.run(os.getpid)

    def put_and_kill(self, first, content):
        put(self, first, content)
        if first == 0:
            killed.append(cluster.run_on_scheduler(holder_of_the_scenario))
            os.kill(before[killed[0]], 9)

    monkeypatch.setattr(Journal, "put", put_and_kill)
    monkeypatch.delattr(CaseTable, "solve")  # nothing can be solved in this process
    assert not any(cluster.run(os.path.exists, "pair.yaml").values())
    address = cluster.scheduler.address
    command(f"run swept.yaml -o there --states --chunk-size 2 --scheduler {address}")
    assert killed[0] not in cluster.nthreads()
    for name in ("results.csv", "states.csv"):
        assert finished_files("there")[name] == finished_files("here")[name]


def test_a_screening_with_a_fluid_file_that_no_worker_has(command, cluster, monkeypatch):
    Path("pair.yaml").write_text(PAIR)
    section = "screen: {candidates: [R32, R1234yf], step: 10 %}\n"
    Path("plain.yaml").write_text(SCENARIO + section)
    Path("blends.yaml").write_text(SCENARIO + section + "fluid_files: [pair.yaml]")
    command("screen plain.yaml -o plain")
    command("screen blends.yaml -o here")
    monkeypatch.delattr(BlendTable, "solve")
    command(f"screen blends.yaml -o there --chunk-size 4 --scheduler {cluster.scheduler.address}")
    plain, here, there = (finished_files(at)["results.csv"] for at in ("plain", "here", "there"))
    assert there == here != plain


def test_a_worker_with_another_build_is_refused(command, cluster, monkeypatch):
    Path("plain.yaml").write_text(SCENARIO)
    monkeypatch.setattr(clusters, "code_digest", lambda: "another")
    output = command(f"run plain.yaml --scheduler {cluster.scheduler.address}", status=2).output
    assert "another build" in output
    assert not finished_files("outputs")


def test_a_cluster_with_no_worker_is_given_up(command, monkeypatch):
    Path("plain.yaml").write_text(SCENARIO)
    monkeypatch.setattr(clusters, "NO_WORKER_SECONDS", 0.1)
    with distributed.LocalCluster(n_workers=0, **LOOPBACK) as empty:
        output = command(f"run plain.yaml --scheduler {empty.scheduler_address}", status=2).output
    assert "no worker" in output


def test_an_address_with_no_scheduler(command, monkeypatch):
    Path("plain.yaml").write_text(SCENARIO)
    monkeypatch.setattr(clusters, "CONNECT_SECONDS", 0.2)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        assert "no Dask scheduler" in command(f"run plain.yaml --scheduler {address}", 2).output
    assert not Path("outputs").exists()
