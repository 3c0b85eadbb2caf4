"""One parameter's part of a fit: its logits, and how well the data pin them down."""

from typing import NamedTuple

import numpy as np

from sourcesink.estimation.design import Design, Linear
from sourcesink.estimation.optimise import Optimum
from sourcesink.ledger import Array
from sourcesink.likelihood.links import LARGEST_LOGIT
from sourcesink.state import TINY

_LOOSE = 0.02**2
"""A quantity is not identified if 2% of its gradient's length lies along flat directions.

Less than that comes from the numerical error of the directions themselves.
"""


class Logits(NamedTuple):
    value: Array
    """For each row."""
    slopes: Array
    """Their gradients, `row × coefficient`."""


class Submodel(NamedTuple):
    """One parameter, as fitted."""

    optimum: Optimum
    design: Design
    columns: slice
    """Where its coefficients lie among those of the whole model."""

    @property
    def coefficients(self) -> Array:
        return self.optimum.coefficients[self.columns]

    def logits(self, linear: Linear, coefficients: Array) -> Logits:
        """The logit of each row. For a move, that of its share among those that are not fixed."""
        predictor = linear.matrix @ coefficients
        if not self.design.is_multinomial:
            return Logits(predictor, linear.matrix)

        # Under a multinomial link, the odds of a move are its own over those of all its rivals.
        sites = self.design.outcomes
        predictor = predictor.reshape(-1, sites)
        matrix = linear.matrix.reshape(len(predictor), sites, -1)
        is_rival = np.isnan(linear.fixed).reshape(-1, 1, sites) & ~np.eye(sites, dtype=bool)
        odds = np.exp(predictor.clip(-LARGEST_LOGIT, LARGEST_LOGIT))
        rival_odds = odds[:, None, :] * is_rival  # origin × destination × rival
        total = rival_odds.sum(axis=2) + TINY
        value = predictor - np.log(total)
        slopes = matrix - (rival_odds / total[:, :, None]) @ matrix
        return Logits(value.ravel(), slopes.reshape(linear.matrix.shape))

    def is_loose(self, slopes: Array) -> Array:
        """For quantities with these gradients, whether they can change at no cost in likelihood."""
        along_flat = slopes @ self.optimum.flat[self.columns]
        return (along_flat**2).sum(axis=1) > _LOOSE * (slopes**2).sum(axis=1)

    def standard_errors(self, slopes: Array, c_hat: float) -> Array:
        """For quantities with these gradients, by the delta method."""
        variance = ((slopes @ self.optimum.root[self.columns]) ** 2).sum(axis=1)
        return np.sqrt(c_hat * variance)


def submodels(optimum: Optimum) -> dict[str, Submodel]:
    """By the name of the parameter."""
    model = optimum.model
    return {
        design.parameter: Submodel(optimum, design, columns)
        for design, columns in zip(model.designs, model.columns, strict=True)
    }
