"""Types: what they are, how they fare, and how parents' types become their offspring's."""

import numpy as np

from sourcesink import limits
from sourcesink.ledger import Array
from sourcesink.simulation.parameters import Arrays, Parameters


class Haploid:
    """Offspring copy their parent. A population without genetics is the case of one type."""

    def __init__(self, parameters: Parameters) -> None:
        self.names = list(parameters.types)
        self.weights = np.eye(max(len(self.names), 1))[: len(self.names)]
        """`name × type`: the state times these, over abundance, gives frequencies or means."""
        self.count = self.weights.shape[1]

    def complete(self, values: Array, arrays: Arrays) -> Array:
        """A rate for every type, from the rates that the scenario gives."""
        return values

    def fitness(self, arrays: Arrays) -> Array | None:
        """A factor on offspring, `type × patch × column`."""
        return None

    def at_start(self, given: Array, arrays: Arrays) -> Array:
        return given

    def inherit(self, young: Array, arrays: Arrays) -> Array:
        """From expected offspring by their parent's type, to the same by their own."""
        if not (rate := arrays["genetics.mutation"]).any():
            return young
        others = (young.sum(axis=0) - young).clip(0)
        return young * (1 - rate) + others * rate / (self.count - 1)

    def leaders(self, pool: Array) -> Array:
        """`type × column`: the types whose needs decide where the pool settles first."""
        return pool >= pool.max(axis=0) * (1 - 1e-12)


class Diploid(Haploid):
    """One locus with two alleles, and random mating within each patch."""

    def __init__(self, parameters: Parameters) -> None:
        self.names, self.count = list(parameters.types), 3
        self.weights = np.array([[1, 0.5, 0], [0, 0.5, 1]])

    def complete(self, values: Array, arrays: Arrays) -> Array:
        first, both, second = np.moveaxis(values, -3, 0)
        between = second + arrays["genetics.dominance"] * (first - second)
        return np.stack(
            np.broadcast_arrays(first, np.where(np.isnan(both), between, both), second), -3
        )

    @staticmethod
    def _mated(first: Array, second: Array) -> Array:
        """Hardy–Weinberg numbers, from the animals' worth of each allele."""
        total = np.maximum(first + second, 1e-300)
        p, q = first / total, second / total
        return np.stack([first * p, 2 * first * q, second * q], axis=-3)

    def at_start(self, given: Array, arrays: Arrays) -> Array:
        """Numbers by allele are mated at random; numbers that name the heterozygote stand."""
        return np.where(given[:, 1:2] > 0, given, self._mated(given[:, 0], given[:, 2]))

    def inherit(self, young: Array, arrays: Arrays) -> Array:
        first, second = young[0] + young[1] / 2, young[2] + young[1] / 2
        rate = arrays["genetics.mutation"]
        return self._mated(first + rate * (second - first), second + rate * (first - second))

    def leaders(self, pool: Array) -> Array:
        first, second = super().leaders(self.weights @ pool)
        return np.stack([first, np.zeros_like(first), second])


class Quantitative(Haploid):
    """Classes of breeding value, under Gaussian stabilising selection on offspring number.

    Each patch's young are normal around their parents' mean, with a fixed genetic variance
    (Lande 1976). Classes lie at most 0.7 genetic SD apart, where sums match integrals to
    rounding error.
    """

    def __init__(self, parameters: Parameters) -> None:
        def extremes(*names: str) -> tuple[float, float]:
            arrays = parameters.arrays
            found = [arrays[name].ravel() for name in names]
            found += [v for s, v in (*parameters.seasons, *parameters.resample) if s.name in names]
            found += [arrays["changes.value"][n] for s, n in parameters.changes if s.name in names]
            values = np.concatenate(found)
            for slot, factors in parameters.uncertainty:
                if slot.name in names:
                    values = np.outer(values, [1, factors.min(), factors.max()]).ravel()
            return float(np.nanmin(values)), float(np.nanmax(values))

        low, high = extremes("optimum", "trait")
        narrow, wide = np.multiply(
            extremes("genetics.sd"), np.sqrt(extremes("genetics.heritability"))
        )
        count = (high - low + 14 * wide) / (0.7 * narrow) + 2
        cells = count * parameters.arrays["transitions"][..., 0].size
        limits.CLASSES.check(cells, "The classes of the trait")
        self.names, self.count = ["trait"], int(count)
        self.weights = np.linspace(low - 7 * wide, high + 7 * wide, self.count)[None]
        self._values = self.weights[0, :, None, None]

    def _normal(self, mean: Array, arrays: Arrays) -> Array:
        variance = arrays["genetics.heritability"] * arrays["genetics.sd"] ** 2
        density = np.exp(-((self._values - mean) ** 2) / (2 * variance))
        return density / np.maximum(density.sum(axis=0), 1e-300)

    def fitness(self, arrays: Arrays) -> Array:
        """Averaged over the part of the phenotype that is not inherited."""
        width = arrays["genetics.width"] ** 2
        spread = width + (1 - arrays["genetics.heritability"]) * arrays["genetics.sd"] ** 2
        distance = (self._values - arrays["optimum"]) ** 2
        return np.sqrt(width / spread) * np.exp(-distance / (2 * spread))

    def at_start(self, given: Array, arrays: Arrays) -> Array:
        mean = np.where(np.isnan(arrays["trait"]), arrays["optimum"], arrays["trait"])
        return given * self._normal(mean, arrays)

    def inherit(self, young: Array, arrays: Arrays) -> Array:
        total = young.sum(axis=0)
        mean = (young * self._values).sum(axis=0) / np.maximum(total, 1e-300)
        return total * self._normal(mean, arrays)

    def leaders(self, pool: Array) -> Array:
        mean = self.weights @ pool / np.maximum(pool.sum(axis=0), 1e-300)
        return np.arange(self.count)[:, None] == abs(self.weights.T - mean).argmin(axis=0)


def inheritance_of(parameters: Parameters) -> Haploid:
    kinds = {"diploid": Diploid, "quantitative": Quantitative}
    return kinds.get(parameters.genetics or "", Haploid)(parameters)
