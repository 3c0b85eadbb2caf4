"""How long a user waits for a whole command, and for the app to redraw."""

import os
import subprocess
import sys
import tempfile

import measure

import sourcesink
from sourcesink.explorer.controls import controls_of
from sourcesink.explorer.plots import plots


def redraw(name):
    """The server's work when a control moves that changes every figure."""
    start = sourcesink.load_scenario(name)
    controls = {control.key: control for control in controls_of(start)}
    qualities = iter(range(100, 200))

    def work():
        scenario = start.updated({"patches.*.quality": next(qualities) / 100})
        list(plots(scenario, sourcesink.run(scenario), None, controls))

    return measure.seconds(work, 5)


def main():
    measure.heading("wait", "seconds")
    with tempfile.TemporaryDirectory() as folder:
        env = os.environ | {"NUMBA_CACHE_DIR": folder}

        def command(words, repeats=3):
            line = [sys.executable, "-m", "sourcesink", *words.split()]
            options = {"cwd": folder, "env": env, "check": True, "capture_output": True}
            return measure.seconds(lambda: subprocess.run(line, **options), repeats)

        for words in ("--help", "run exercise"):
            measure.row(f"`sourcesink {words}`", command(words))
        for words in ("demo", "run flood"):
            measure.row(f"`sourcesink {words}`, the first time, which compiles", command(words, 1))
            measure.row("the same again", command(words))
    steady = [n for n in sourcesink.presets() if sourcesink.run(n).summary["outcome"] != "random"]
    times = sorted(map(redraw, steady))
    measure.row("the app's redraw of a deterministic preset: median", times[len(times) // 2])
    measure.row("the slowest preset", times[-1])
    return True
