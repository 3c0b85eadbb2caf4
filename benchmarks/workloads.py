"""The work that is timed. All of it goes through the public functions."""

import tomllib
from pathlib import Path

import numpy as np
import pandas as pd

import sourcesink

RING = Path(__file__).with_name("ring.toml")


def study(animals, occasions, sites=3, **design):
    """A simulated study of steady sites that marks about so many animals."""
    survival = np.resize([0.8, 0.75, 0.7], sites)
    rates = {
        "survival": survival,
        "recruitment": 1 - survival,
        "capture": np.resize([0.5, 0.4, 0.3], sites),
        "movement": np.where(np.eye(sites), 0.9, 0.1 / (sites - 1)),
    }
    marked_per_initial_animal = (0.54 * occasions + 1.6) * sites / 3  # roughly, at these rates
    return sourcesink.virtual_study(
        sites=[f"s{number}" for number in range(sites)],
        occasions=occasions,
        initial=animals / marked_per_initial_animal,
        seed=4,
        **rates | design,
    ).captures


def study_with_visits(animals, visits, **design):
    """However many the visits, about half of the animals are caught on an occasion."""
    capture = 1 - 0.5 ** (1 / visits)
    return study(animals, occasions=8, visits=visits, capture=capture, **design)


def long_study():
    """270 monthly occasions, with a covariate for the season."""
    months = np.arange(270)
    seasons = pd.DataFrame({"occasion": months + 1, "season": np.sin(months * np.pi / 6)})
    return sourcesink.read_captures(study(3500, len(months)), covariates=seasons)


def seasonal_fit(captures):
    """19 parameters: survival and capture by site and season, and movement by pair and season."""
    return sourcesink.fit(
        captures, survival="site * season", capture="site * season", movement="site:to + season"
    )


def figure_2():
    """The sweep behind Figure 2 of Ashander and others (2010)."""
    vary = {
        "patches.deciduous.capacity": np.linspace(100, 5000, 1000),
        "patches.deciduous.growth.d": [1.35, 1.5, 1.65],
    }
    return sourcesink.sweep("habitat-ratio", vary=vary, output="eta")


def ring(patches=100, **changes):
    """The ring at another size."""
    data = tomllib.loads(RING.read_text("utf-8"))
    del data["patch_table"]
    angles = 2 * np.pi * np.arange(patches) / patches
    places = {f"p{n}": {"x": np.cos(a), "y": np.sin(a)} for n, a in enumerate(angles)}
    return data | {"patches": places} | changes


def ponds(count=40):
    """Whole animals in correlated weather, with a link from each pond to its twelve nearest."""
    rng = np.random.default_rng(1)
    patches = {}
    for number in range(count):
        capacity = round(rng.lognormal(3.8, 0.8))
        patches[f"pond{number}"] = {
            "x": rng.uniform(0, 20),
            "y": rng.uniform(0, 20),
            "birth": rng.uniform(0.25, 0.62),
            "capacity": capacity,
            "initial": capacity // 2,
        }
    return {
        "steps": 50,
        "replicates": 500,
        "whole_animals": True,
        "defaults": {"death": 0.4, "noise": 0.3},
        "patches": patches,
        "dispersal": {"kind": "kernel", "rate": 0.15, "scale": 2, "cost": 0.2},
        "environment": {"correlation": 0.5},
    }


def tortoise():
    """The desert tortoises of Doak and others (1994)."""
    stasis = [0, 0.567, 0.567, 0.604, 0.56, 0.678, 0.851, 0.86]
    growing_up = [0.716, 0.149, 0.149, 0.235, 0.225, 0.249, 0.016]
    matrix = np.diag(stasis) + np.diag(growing_up, k=-1)
    matrix[0, 5:] = [1.3, 1.98, 2.57]
    return {
        "steps": 50,
        "stages": [f"class {number}" for number in range(8)],
        "patches": {"p": {"initial": 100, "matrix": matrix.tolist()}},
    }
