"""The design of one parameter: how its coefficients give each of its distinct probabilities.

`variables` finds what a formula names, `layout` finds the distinct rows, `constraints`
holds some of them fixed, and `encoding` turns the rest into columns.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.linalg import solve_triangular

from sourcesink.audience import option
from sourcesink.errors import InputError
from sourcesink.estimation.constraints import Constraints, constrain_rates, constrain_shares
from sourcesink.estimation.encoding import Encoding, independent_columns
from sourcesink.estimation.expressions import Columns
from sourcesink.estimation.formula import parse
from sourcesink.estimation.layout import lay_out
from sourcesink.estimation.setting import Setting
from sourcesink.estimation.spec import Fix
from sourcesink.estimation.variables import hidden_columns, look_up
from sourcesink.ledger import Array
from sourcesink.likelihood.distinct import distinct
from sourcesink.likelihood.parameters import MOVEMENT, Axis, Parameter, RateIndex
from sourcesink.state import TINY

_SAME_LOGIT = 1e-6
"""Logits of order 1 that agree this well differ only by the error of least squares."""


class Linear(NamedTuple):
    """Rows of a design, ready for the link function."""

    matrix: Array
    """`row × coefficient`. Zero where a row is fixed, or the reference of a multinomial."""
    fixed: Array
    """The probability of a fixed row, else NaN."""


class Design:
    """The rows and columns of one parameter.

    Its columns are orthogonal, which helps the optimiser.

    Attributes
    ----------
    rows, fitted, profile, index
        As in `Layout`, where the last is `row_of_cell`.
    required : list of str
        The variables that settle a probability, and so must be given to predict one.
    keys : list of str
        The built-in variables by which the parameter varies.
    traits, covariates
        As in `Variables`.
    linear : Linear
        The design at `rows`.
    names : list of str
        The coefficients as the formula names them.
    transform : array
        From the optimiser's coefficients to the named ones.
    leverage : array
        For each row, the share of a coefficient that it accounts for. They sum to `k`.
    scale : float
        The length of each column.
    findings : list of Finding
        What the user should know about its variables.
    """

    def __init__(
        self, setting: Setting, declared: Parameter, text: str, fixes: Sequence[Fix]
    ) -> None:
        self.setting = setting
        self.captures = setting.captures
        self.declared = declared
        self.parameter = declared.name
        self.fixes = [fix for fix in fixes if fix.parameter == declared.name]
        self.formula = parse(text)
        if self.is_idle:
            self.formula = parse("1")

        self._fixed_by = [name for fix in self.fixes for name in fix.variables]
        self.required = [*self.formula.variables, *self._fixed_by]
        if self.is_movement:
            self.required += ["site", "to"]
        variables = look_up(self.required, setting, self.parameter)
        # Only names and values are kept, so that a design can be pickled.
        self.keys = variables.names
        self.traits = variables.traits
        self.covariates = variables.covariates
        hidden = hidden_columns(self.formula.variables, variables, self.captures)
        self.findings = variables.findings + hidden

        layout = lay_out(self.setting, self.declared, variables, self.formula, set(self._fixed_by))
        self.rows = layout.rows
        self.fitted = layout.fitted
        self.profile = layout.profile
        self.index = layout.row_of_cell
        self._check_young_are_caught()
        self._encode()

    @property
    def rate_index(self) -> RateIndex:
        """For the records of the study."""
        return RateIndex(self.profile, self.index, self.linear.fixed)

    @property
    def k(self) -> int:
        """The number of coefficients."""
        return len(self._kept)

    @property
    def is_movement(self) -> bool:
        return self.declared == MOVEMENT

    @property
    def is_idle(self) -> bool:
        """Whether this is movement in a study of one site, where there is nowhere to go."""
        return self.is_movement and len(self.captures.sites) == 1

    @property
    def outcomes(self) -> int:
        """How many adjacent rows belong together: for movement, all the destinations."""
        return self.declared.count_outcomes(self.setting.states)

    @property
    def is_multinomial(self) -> bool:
        return self.declared.outcomes is not Axis.NONE

    def _check_young_are_caught(self) -> None:
        uses_young = "young" in self.keys and "young" in self.formula.variables
        if self.parameter != "capture" or not uses_young:
            return
        if not self.rows["young"][self.fitted].any():
            raise InputError(
                "The capture formula uses 'young', but the young have grown up by the time that "
                f"they can be caught again. Drop it, or give {option('visit')} or a later "
                f"{option('maturity')}."
            )

    def _encode(self) -> None:
        size = len(self.fitted)
        self._check_fixes_match()
        constraints = self._constraints(self.rows, size)
        estimated = constraints.free & self.fitted
        self._check_covariates_known(estimated)

        # With nothing to estimate, a category would have no levels.
        formula = self.formula if estimated.any() else parse("1")
        estimated_rows = {name: values[estimated] for name, values in self.rows.items()}
        self.encoding = Encoding(formula, estimated_rows, size)
        encoded = self.encoding.matrix(self.rows, size)
        if np.isnan(encoded[estimated]).any():
            raise InputError(
                f"The {self.parameter} formula '{self.formula.text}' is undefined for some values, "
                "as with the log of 0. Change it."
            )
        self._orthogonalise(encoded, estimated)
        self.linear = self._linear(encoded, constraints)

    def _check_fixes_match(self) -> None:
        for fix in self.fixes:
            if not fix.applies(self.rows, len(self.fitted)).any():
                raise InputError(
                    f"{option('fix', fix.text)} matches no parameter. Check its values."
                )

    def _check_covariates_known(self, estimated: Array) -> None:
        for name in self.covariates:
            missing = np.flatnonzero(pd.isna(self.rows[name]) & estimated)
            if len(missing) == 0:
                continue
            place = self._place_of(missing[0], of_pair=self.covariates[name].ndim == 3)
            raise InputError(
                f"The covariate '{name}' has no value for {place}, which {self.parameter} needs. "
                "Add it to the covariates table."
            )

    def _place_of(self, row: int, *, of_pair: bool) -> str:
        parts = []
        if "time" in self.rows:
            parts.append(f"occasion {self.rows['time'][row]}")
        if of_pair:
            parts.append(f"the move from {self.rows['site'][row]} to {self.rows['to'][row]}")
        elif "site" in self.rows:
            parts.append(f"at {self.rows['site'][row]}")
        return " ".join(parts)

    def _orthogonalise(self, encoded: Array, estimated: Array) -> None:
        """Reduce the columns to full rank, and find the `transform` that makes them orthogonal."""
        self._kept, triangle = independent_columns(encoded[estimated])
        self.names = [self.encoding.names[column] for column in self._kept]
        to_unit_length = np.eye(self.k)
        if self.k > 0:  # SciPy 1.13 refuses an empty system
            to_unit_length = solve_triangular(triangle, to_unit_length)
        orthonormal = encoded[estimated][:, self._kept] @ to_unit_length
        self.leverage = np.zeros(len(estimated))
        self.leverage[estimated] = (orthonormal**2).sum(axis=1)
        # So that a step of 1 moves a logit by at most 1, however many rows there are.
        self.scale = 1 / np.sqrt(self.leverage.max(initial=TINY))
        self.transform = to_unit_length * self.scale

    def _constraints(self, columns: Columns, size: int) -> Constraints:
        if self.is_multinomial:
            return constrain_shares(self.fixes, columns, size, self.outcomes)
        return constrain_rates(self.fixes, columns, size)

    def _linear(self, encoded: Array, constraints: Constraints) -> Linear:
        matrix = encoded[:, self._kept] @ self.transform
        return Linear(np.where(constraints.free[:, None], matrix, 0), constraints.fixed)

    def linear_for(self, columns: Columns, size: int) -> Linear:
        """The design at any values of its variables. Rows that it cannot predict hold NaN."""
        constraints = self._constraints(columns, size)
        return self._linear(self.encoding.matrix(columns, size), constraints)

    def contains(self, other: "Design") -> bool:
        """Whether every value that `other` can take, this design can take too."""
        mine, theirs = self.rows_beside(other)
        outer = self.linear.matrix[mine]
        inner = other.linear.matrix[theirs]
        nearest, *_ = np.linalg.lstsq(outer, inner)
        return bool(np.allclose(outer @ nearest, inner, atol=_SAME_LOGIT))

    def rows_beside(self, other: "Design") -> tuple[Array, Array]:
        """Each distinct pair of fitted rows, here and in `other`, that apply to the same cell."""
        records = distinct([self.profile, other.profile], len(self.profile)).first
        mine, theirs = np.broadcast_arrays(
            self.index[self.profile[records]], other.index[other.profile[records]]
        )
        in_both = (mine >= 0) & (theirs >= 0) & self.fitted[mine] & other.fitted[theirs]
        mine = mine[in_both]
        theirs = theirs[in_both]
        pairs = distinct([mine, theirs], len(mine)).first
        return mine[pairs], theirs[pairs]
