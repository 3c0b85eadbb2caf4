"""Time and peak memory at the usual size and at ten times it, each job in its own process."""

import json
import pickle
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import NamedTuple

import measure
import workloads

import sourcesink

MOST_MEGABYTES = 2000
MOST_GROWTH = 13
"""Ten times the work may cost this much more: tenfold, and a margin for caches and noise."""
MOST_GROWTH_WITH_SITES = 10 * MOST_GROWTH
"""Ten times the sites of a capture study have a hundred times the moves."""
RING = {"patches": 100, "steps": 100, "replicates": 512}
STUDY = {"animals": 20_000, "occasions": 20}
WITH_VISITS = {"animals": 20_000, "visits": 3, "sites": 3}
DESIGNS = {
    "fit with visits and absence": ({"absence": 0.2}, {"absence": "markov"}),
    "fit with visits and hidden classes": (
        {"mixture": [(0.3, 5), (0.7, 1)]},
        {"mixture": 2, "capture": "site + mixture"},
    ),
    "fit with visits, young and recoveries": (
        {"young_survival": 0.9, "recovery": 0.3, "fidelity": 0.9},
        {"survival": "site + young", "fidelity": "1"},
    ),
}
"""For each, how its study is simulated and how it is fitted."""
LARGEST_RING = {"patches": 10_000, "steps": 100, "replicates": 100}
LARGEST_STUDY = {"animals": 560_000, "occasions": 20}
"""About a million capture records."""


class Cost(NamedTuple):
    seconds: float
    peak_megabytes: float
    added_megabytes: float
    """Above the peak after a tiny job of the same kind, which loads the libraries and kernels."""


def peak_megabytes():
    """Linux's own count, which unlike getrusage does not inherit the parent's peak."""
    _, status = Path("/proc/self/status").read_text().split("VmHWM:")
    kilobytes = int(status.split()[0])
    return kilobytes / 1000


def cost_here(job, given):
    """`given` is the size of a ring for `run`, and a file of records for the other jobs."""
    if job == "run":
        function = sourcesink.run
        function(workloads.ring(5, steps=2, replicates=2))
        data = workloads.ring(**given)
    elif job in DESIGNS:
        simulated, fitted = DESIGNS[job]
        function = partial(sourcesink.fit, movement="site", **fitted)
        function(workloads.study_with_visits(300, 3, **simulated))
        data = pickle.loads(Path(given).read_bytes())
    else:
        function = getattr(sourcesink, job)
        function(workloads.study(300, 5))
        data = given
    before = peak_megabytes()
    seconds = measure.seconds(partial(function, data), repeats=1)
    peak = peak_megabytes()
    return Cost(seconds, peak, peak - before)


def cost_in_a_new_process(job, size):
    """Studies are simulated here, so that the memory for that is not counted."""
    with tempfile.TemporaryDirectory() as folder:
        given = size
        if job in DESIGNS:
            simulated, _ = DESIGNS[job]
            given = str(Path(folder, "records.pickle"))
            Path(given).write_bytes(pickle.dumps(workloads.study_with_visits(**size, **simulated)))
        elif job != "run":
            given = str(Path(folder, "records.csv"))
            workloads.study(**size).to_frame().to_csv(given, index=False)
        printed = subprocess.check_output([sys.executable, __file__, job, json.dumps(given)])
    return Cost(*json.loads(printed))


def grows_in_proportion(job, size):
    """Make each dimension ten times as large in turn, and print a row for each."""
    usual = cost_in_a_new_process(job, size)
    described = " × ".join(f"{number:,} {name}" for name, number in size.items())
    measure.row(f"{job}, {described}", "", usual.seconds, "", round(usual.added_megabytes), "")
    met = []
    for name, number in size.items():
        larger = cost_in_a_new_process(job, size | {name: 10 * number})
        time_ratio = larger.seconds / usual.seconds
        memory_ratio = larger.added_megabytes / max(usual.added_megabytes, 1)
        added = round(larger.added_megabytes)
        measure.row("", name, larger.seconds, time_ratio, added, memory_ratio)
        most = MOST_GROWTH_WITH_SITES if name == "sites" else MOST_GROWTH
        met.append(max(time_ratio, memory_ratio) <= most)
    return all(met)


def fits_in_memory(job, size, described):
    cost = cost_in_a_new_process(job, size)
    measure.row(f"{job} {described}", cost.seconds, round(cost.peak_megabytes), MOST_MEGABYTES)
    return cost.peak_megabytes <= MOST_MEGABYTES


def main():
    measure.heading("work", "ten times the", "seconds", "ratio", "MB added", "ratio")
    met = [grows_in_proportion("fit", STUDY), grows_in_proportion("run", RING)]
    met += [grows_in_proportion(job, WITH_VISITS) for job in DESIGNS]

    measure.heading("work", "seconds", "peak MB", "limit")
    records = len(workloads.study(**LARGEST_STUDY).record)
    met.append(fits_in_memory("analyze", LARGEST_STUDY, f"{records:,} capture records"))
    met.append(fits_in_memory("run", LARGEST_RING, "10,000 patches × 100 steps × 100 replicates"))
    return all(met)


if __name__ == "__main__":
    _, job, given = sys.argv
    print(json.dumps(cost_here(job, json.loads(given))))
