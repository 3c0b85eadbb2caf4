"""Time and peak memory at the usual size and at ten times it, each job in its own process."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import measure
import workloads

import sourcesink

MOST_MEGABYTES = 2000
MOST_GROWTH = 13
"""Ten times the work may cost this much more: tenfold, and a margin for caches and noise."""
RING = {"patches": 100, "steps": 100, "replicates": 512}
STUDY = {"animals": 20_000, "occasions": 20}


def peak_megabytes():
    """Linux's own count, which unlike getrusage does not inherit the parent's peak."""
    status = Path("/proc/self/status").read_text().split("VmHWM:")[1]
    return int(status.split()[0]) / 1000


def child(kind, given):
    if kind == "run":
        sourcesink.run(workloads.ring(5, steps=2, replicates=2))
        before, data = peak_megabytes(), workloads.ring(**given)
        seconds = measure.seconds(lambda: sourcesink.run(data), 1)
    else:
        work = getattr(sourcesink, kind)
        work(workloads.study(300, 5))
        before = peak_megabytes()
        seconds = measure.seconds(lambda: work(given), 1)
    print(json.dumps([seconds, peak_megabytes(), peak_megabytes() - before]))


def measured(kind, folder, **size):
    given = size
    if kind != "run":
        given = str(Path(folder, "records.csv"))
        workloads.study(**size).to_frame().to_csv(given, index=False)
    return json.loads(
        subprocess.check_output([sys.executable, __file__, json.dumps([kind, given])])
    )


def main():
    met = True
    measure.heading("work", "ten times the", "seconds", "ratio", "MB added", "ratio")
    with tempfile.TemporaryDirectory() as folder:
        for kind, size in (("fit", STUDY), ("run", RING)):
            seconds, _, added = measured(kind, folder, **size)
            usual = " × ".join(f"{number:,} {name}" for name, number in size.items())
            measure.row(f"{kind}, {usual}", "", seconds, "", round(added), "")
            for name, number in size.items():
                slower, _, more = measured(kind, folder, **size | {name: 10 * number})
                ratios = slower / seconds, more / max(added, 1)
                measure.row("", name, slower, ratios[0], round(more), ratios[1])
                met &= max(ratios) <= MOST_GROWTH
        measure.heading("work", "seconds", "peak MB", "limit")
        million = {"animals": 560_000, "occasions": 20}
        records = len(workloads.study(**million).record)
        for name, kind, size in (
            (f"analyze {records:,} capture records", "analyze", million),
            (
                "run 10,000 patches × 100 steps × 100 replicates",
                "run",
                RING | {"patches": 10_000, "replicates": 100},
            ),
        ):
            seconds, peak, _ = measured(kind, folder, **size)
            measure.row(name, seconds, round(peak), MOST_MEGABYTES)
            met &= peak <= MOST_MEGABYTES
    return met


if __name__ == "__main__":
    child(*json.loads(sys.argv[1]))
