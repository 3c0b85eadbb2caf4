"""A model: the designs of its parameters, joined to the likelihood of the captures."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.linalg import block_diag

from sourcesink.audience import option
from sourcesink.captures.model import Captures
from sourcesink.errors import InputError
from sourcesink.estimation.design import Design
from sourcesink.estimation.setting import Setting
from sourcesink.estimation.spec import Fix, Formulas
from sourcesink.ledger import Array
from sourcesink.likelihood.likelihood import Likelihood
from sourcesink.likelihood.parameters import DECLARED
from sourcesink.likelihood.process import Process
from sourcesink.state import TINY

_LARGEST_HAZARD = 700
"""Beyond this, the exponential overflows."""
_SMALL_MATRIX = 10_000
"""Up to so many cells, one product that includes the zeros is quicker than one for each design."""


class _Block(NamedTuple):
    """A part of the matrix that takes coefficients to logits. Outside its blocks, that is 0."""

    matrix: Array
    rows: slice
    columns: slice


class Model:
    """Call it with coefficients for minus the log-likelihood and its gradient.

    Attributes
    ----------
    formulas : Formulas
        As they apply to this study.
    designs : list of Design
        One for each parameter that the model has.
    columns, rows : list of slice
        Where each design's coefficients lie among the model's, and its rows among the logits.
    k : int
        The number of coefficients.
    process : Process
        Its animals are the records of the study.
    """

    def __init__(
        self,
        captures: Captures,
        formulas: Formulas,
        fixes: Sequence[Fix] = (),
        like: "Model | None" = None,
    ) -> None:
        self.captures = captures
        self.formulas = formulas.completed(captures, fixes)
        self.setting = Setting.of(captures, self.formulas)
        self.label = self.formulas.label(captures)
        by_parameter = self.formulas.by_parameter(captures)
        shared = self._designs_shared_with(like)
        self.designs = [
            shared.get(name) or Design(self.setting, DECLARED[name], text, fixes)
            for name, text in by_parameter.items()
        ]
        self.columns = _ranges([design.k for design in self.designs])
        self.rows = _ranges([len(design.fitted) for design in self.designs])
        self.k = self.columns[-1].stop
        self._blocks = self._matrix_in_blocks()
        self._check_fixes_apply(fixes, formulas)

        rates = {design.parameter: design.rate_index for design in self.designs}
        self.process = Process(self.setting.schedule, self.setting.states, rates, captures.pattern)
        self.likelihood = Likelihood(self.process, captures)
        middling = self.logits(self.coefficients_near(np.zeros(self.rows[-1].stop)))
        if self.likelihood(middling).impossible:
            raise InputError(
                f"The fixed values make some histories in {captures.name} impossible, as when "
                f"capture or a move is fixed at 0 and yet was seen. Change {option('fix')}."
            )

    def _matrix_in_blocks(self) -> list[_Block]:
        matrices = [np.nan_to_num(design.linear.matrix) for design in self.designs]
        if self.k * self.rows[-1].stop <= _SMALL_MATRIX:
            return [_Block(block_diag(*matrices), rows=slice(None), columns=slice(None))]
        return [_Block(*block) for block in zip(matrices, self.rows, self.columns, strict=True)]

    def _designs_shared_with(self, like: "Model | None") -> dict[str, Design]:
        """Those of a model of the same study and fixes that need not be built again."""
        if like is None or like.setting.states != self.setting.states:
            return {}
        mine = self.formulas.by_parameter(self.captures)
        theirs = like.formulas.by_parameter(self.captures)
        return {name: like.design(name) for name in theirs if mine.get(name) == theirs[name]}

    def _check_fixes_apply(self, fixes: Sequence[Fix], asked: Formulas) -> None:
        present = {design.parameter for design in self.designs}
        if asked.mixture > 1:  # a search also tries models without the classes
            present.add("mixture")
        for fix in fixes:
            if fix.parameter not in present:
                raise InputError(
                    f"{option('fix', fix.text)}: the model {self.label} has no {fix.parameter}."
                )

    def design(self, parameter: str) -> Design:
        return {design.parameter: design for design in self.designs}[parameter]

    @property
    def survival(self) -> Design:
        """One closed occasion has none."""
        return self.design("survival")

    @property
    def capture(self) -> Design:
        return self.design("capture")

    @property
    def movement(self) -> Design:
        """One closed occasion has none."""
        return self.design("movement")

    def logits(self, coefficients: Array) -> Array:
        return np.concatenate(
            [block.matrix @ coefficients[block.columns] for block in self._blocks]
        )

    def pull_back(self, by_row: Array) -> Array:
        """From a derivative by logit to the derivative by coefficient."""
        return np.concatenate([by_row[block.rows] @ block.matrix for block in self._blocks])

    def coefficients_near(self, logits: Array) -> Array:
        """The coefficients closest to these logits, whose survival is per ordinary interval."""
        logits = self._rescaled(logits, 1 / self.captures.step)
        fitted = np.concatenate([design.fitted for design in self.designs])
        # A design's columns are orthogonal, so least squares only divides by their length.
        squares = np.concatenate([np.full(design.k, design.scale**2) for design in self.designs])
        return np.asarray(self.pull_back(logits * fitted) / squares)

    def interval_logits(self, coefficients: Array) -> Array:
        """Logits with survival per ordinary interval, as `coefficients_near` takes them."""
        return self._rescaled(self.logits(coefficients), self.captures.step)

    def _rescaled(self, logits: Array, power: float) -> Array:
        """With the rates that are per unit of time raised to this power."""
        if power == 1:
            return logits
        logits = logits.copy()
        for design, rows in zip(self.designs, self.rows, strict=True):
            if design.declared.per_unit_time:
                hazard = power * np.logaddexp(0, -logits[rows])
                logits[rows] = -np.log(np.expm1(hazard.clip(TINY, _LARGEST_HAZARD)))
        return logits

    def information(self, coefficients: Array) -> list[Array]:
        """A guess at the Hessian, as blocks along its diagonal: that if no state were hidden."""
        by_row = self.likelihood.information(self.logits(coefficients))
        return [(block.matrix.T * by_row[block.rows]) @ block.matrix for block in self._blocks]

    def __call__(self, coefficients: Array) -> tuple[float, Array]:
        found = self.likelihood(self.logits(coefficients))
        return -found.log_likelihood, -self.pull_back(found.slopes)


def _ranges(sizes: list[int]) -> list[slice]:
    ends = np.cumsum(sizes).tolist()
    return [slice(end - size, end) for end, size in zip(ends, sizes, strict=True)]
