"""How the benchmarks take times, and print them."""

import time

import numpy as np


def seconds(work, repeats=3):
    """The least of several timings, which is the one least disturbed by other programs."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def unit():
    """Seconds for a million each of six draws from NumPy's generator, on one thread."""
    rng, size = np.random.default_rng(1), 1_000_000

    def draws():
        rng.standard_normal(size)
        rng.poisson(120, size)
        for p in (0.5, 0.6, 0.1, 0.1):
            rng.binomial(100, p, size)

    return seconds(draws)


def heading(*labels):
    print()
    row(*labels)
    row(*["---"] * len(labels))


def row(*cells):
    print(
        "| " + " | ".join(f"{c:.3g}" if isinstance(c, float) else str(c) for c in cells) + " |",
        flush=True,
    )
