"""Results do not depend on where the jobs run, nor on interruptions."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from distributed import Client, LocalCluster

import sourcesink
from sourcesink import progress
from sourcesink.simulation import blocks

MANY_BLOCKS = {"replicates": 150_000, "steps": 12}


def experiments(study):
    vary = {"patches.ridge.birth": [0.1, 0.15, 0.2]}
    short = {"steps": 8, "replicates": 9000}
    results = [
        sourcesink.run("refuge", set=short),
        sourcesink.sweep("refuge", vary=vary, set=short),
        sourcesink.sensitivity("exercise", method="morris", samples=10),
        sourcesink.gof(study.captures, bootstrap=12),
        sourcesink.power("refuge", occasions=[4], capture=[0.5, 0.6], studies=1),
    ]
    return [result.to_dict() for result in results]


@pytest.fixture(scope="module")
def cluster():
    options = {"threads_per_worker": 1, "dashboard_address": None, "host": "127.0.0.1"}
    with (
        LocalCluster(n_workers=2, processes=True, **options) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def test_one_core_two_cores_and_a_cluster_agree(cluster, study):
    with sourcesink.compute(workers=1):
        alone = experiments(study)
    with sourcesink.compute(workers=2):
        assert experiments(study) == alone
    with sourcesink.compute(scheduler=cluster):
        assert experiments(study) == alone
    assert all(cluster.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_a_worker_killed_midway_changes_nothing(cluster):
    expected, killed = sourcesink.run("refuge", set=MANY_BLOCKS), []
    victim = min(cluster.run(os.getpid).values())

    def kill_once(label, done, total):
        if done == 2:
            killed.append(total)
            os.kill(victim, 9)

    with sourcesink.compute(scheduler=cluster), progress.listening(kill_once):
        found = sourcesink.run("refuge", set=MANY_BLOCKS)
    assert killed[0] > 32  # more than are under way at once
    assert found.to_dict() == expected.to_dict()
    assert found.ledger.identical(expected.ledger)


def test_the_scheduler_flag(cluster, cli):
    words = ("viability", "refuge", "--set", "steps=9", "--json")
    there = cli(*words, "--scheduler", cluster.scheduler.address)
    assert json.loads(there.out) == json.loads(cli(*words).out)


def test_an_interrupted_run_resumes_in_another_process(tmp_path, monkeypatch):
    script = (
        "import sourcesink, sys\n"
        "def stop(label, done, total): done < 5 or sys.exit(7)\n"
        "from sourcesink.progress import listening\n"
        f"with sourcesink.compute(checkpoint=sys.argv[1]), listening(stop):\n"
        f"    sourcesink.run('refuge', set={MANY_BLOCKS})"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path]).returncode == 7
    assert len(list(tmp_path.glob("*.npz"))) == 5
    expected, started, world = sourcesink.run("refuge", set=MANY_BLOCKS), [], blocks.World
    monkeypatch.setattr(blocks, "World", lambda *given: started.append(1) or world(*given))
    with sourcesink.compute(checkpoint=tmp_path):
        found = sourcesink.run("refuge", set=MANY_BLOCKS)
        assert found.to_dict() == expected.to_dict()
        assert len(started) == len(list(tmp_path.glob("*.npz"))) - 5
        other = sourcesink.run("refuge", set=MANY_BLOCKS | {"seed": 2})
    assert other.summary["total"] != found.summary["total"]


def test_kernels_are_cached_for_an_install_that_cannot_be_written_to(tmp_path):
    package = tmp_path / "site" / "sourcesink"
    shutil.copytree(Path(sourcesink.__file__).parent, package, ignore=lambda *_: ["__pycache__"])
    (package / "simulation" / "__pycache__").touch()  # a file in its place stops even root
    script = (
        "from sourcesink.simulation.kernels import mixed, Word, __file__ as file\n"
        "mixed(Word(1))\n"
        "print(len(mixed.stats.cache_hits), file)"
    )

    def hits(home):
        names = ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA")
        env = os.environ | dict.fromkeys(names, str(home)) | {"PYTHONPATH": str(package.parent)}
        env.pop("NUMBA_CACHE_DIR", None)
        count, file = subprocess.check_output(
            [sys.executable, "-c", script], env=env, text=True
        ).split(" ", 1)
        assert file.startswith(str(package))
        return int(count)

    assert [hits(tmp_path / "home"), hits(tmp_path / "home")] == [0, 1]
    (tmp_path / "no home").touch()
    assert hits(tmp_path / "no home") == 0
