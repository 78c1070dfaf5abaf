"""A sample in bins, beside the null density at its place."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from verify.data.options import TestedSample
from verify.law import Array, Law


@dataclass(frozen=True)
class Histogram:
    """The data's density is `heights` between `edges`, and the null's is `null` at `x`.

    Places are measured from `origin`. `beyond` observations lie outside the edges.
    """

    edges: Array
    heights: Array
    beyond: int
    x: Array
    null: Array
    origin: Fraction

    @classmethod
    def of(cls, data: TestedSample) -> "Histogram":
        sample, sigma = data.sample, data.options.spread(data.sample)
        values, median = sample.values, sample.at([(sample.n - 1) // 2, sample.n // 2]).mean()
        mean = data.options.location(sample) if data.procedure.uses_mean else median
        # Around a mean that is too far off, doubles could not tell the edges of the bins apart.
        centre = mean if abs(mean) < 1e9 * sigma else median
        low = max(min(values[0], centre - 4 * sigma), centre - 15 * sigma)
        high = min(max(values[-1], centre + 4 * sigma), centre + 15 * sigma)
        width = (high - low) / np.clip(2.5 * np.sqrt(sample.n), 12, 90)
        if step := sample.step:  # bins that hold equally many grid points do not comb
            width = step * np.ceil(width / step)
            low += (values[values.size // 2] + step / 2 - low) % step - step
        edges = low + width * np.arange(np.ceil((high - low) / width) + 2)
        counts, x = np.diff(sample.below(edges)), np.linspace(edges[0], edges[-1], 400)
        null = Law(data.procedure.density).pdf((x - mean) / sigma) / sigma
        beyond = sample.n - int(counts.sum())
        return cls(edges, counts / (sample.n * width), beyond, x, null, sample.origin)
