"""Warm times against their targets, in units, with each peer beside them if it is installed."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import measure
import numpy as np
import pandas as pd
import workloads

import sourcesink

PEERS = Path(__file__).with_name("peers")


def peer(package, folder, argument):
    """The seconds and the result that an R package's script prints; None if it is absent."""
    if not shutil.which("Rscript"):
        return None
    if subprocess.run(["Rscript", "-e", f"library({package})"], capture_output=True).returncode:
        return None
    words = ["Rscript", PEERS / f"{package}.R", argument]
    printed = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=True).stdout
    return tuple(map(float, printed.split()[-2:]))


def marked(file, folder):
    captures = sourcesink.read_captures(file)
    histories = ["".join(row) for row in np.array(list("0ABCDEFGH"))[captures.histories().clip(0)]]
    counts = np.where(captures.released, captures.count, -captures.count)
    pd.DataFrame({"ch": histories, "freq": counts}).to_csv(folder / "ch.csv", index=False)
    return peer("marked", folder, "ch.csv")


def poems(folder):
    """Timed on a tenth of the replicates, and scaled up."""
    timed = peer("poems", folder, "100")
    return timed and (10 * timed[0], timed[1])


def jobs(folder):
    """Each job's name, target in units, work, and peer with the figure to compare."""
    data = Path(os.environ.get("SOURCESINK_REFERENCE_DATA", "none"))
    geese, portal = data / "geese.inp", data / "portal_bailey.csv"
    if geese.exists():
        for file, target in ((geese, 0.2), (portal, 4)):
            theirs = ("marked", lambda file=file: marked(file, folder), lambda fit: fit.neg2lnl)
            yield f"fit {file.name}", target, lambda file=file: sourcesink.fit(file), theirs
        yield (
            f"analyze {portal.name}, with its report",
            60,
            lambda: sourcesink.write_report(sourcesink.analyze(portal), folder / "report"),
            None,
        )
    else:
        print("Set SOURCESINK_REFERENCE_DATA to time the field data too.")
    captures, work = workloads.long_fit()
    yield f"fit {work().k} parameters to {captures.describe()}", 20, work, None
    theirs = ("poems", lambda: poems(folder), lambda run: run.summary["total"]["mean"])
    yield "run ring.toml", 8.5, lambda: sourcesink.run(workloads.RING), theirs
    yield "sweep of Figure 2, 3,000 runs", 0.1, workloads.figure_2, None


def main(peers):
    met = True
    measure.heading("work", "seconds", "units", "target", "peer")
    with tempfile.TemporaryDirectory() as folder:
        for name, target, work, theirs in jobs(Path(folder)):
            result, unit = work(), measure.unit()
            ours = measure.seconds(work, 10 if target < 5 else 3)
            units = ours / min(unit, measure.unit())
            note = ""
            if peers and theirs and (timed := theirs[1]()):
                note = (
                    f"{theirs[0]}: {timed[0]:.1f} s, {timed[0] / ours:,.0f} times as long; result "
                    f"{timed[1]:,.1f} against our {theirs[2](result):,.1f}"
                )
            measure.row(name, ours, units, f"{target}" + " MISSED" * (units > target), note)
            met &= units <= target
    print(f"\nOne unit: {measure.unit():.3f} s.")
    return met
