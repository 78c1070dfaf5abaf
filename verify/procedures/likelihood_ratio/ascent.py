"""Newton's method for a two-component Gaussian mixture, on many samples at once.

A mixture is (u, t), with u the logit of the upper component's weight and e^t its mean. The lower
mean is 0 if the mean is known. If not, the samples are centred, and it is -e^(u + t): at any
stationary point the mixture's mean is the sample's, so no maximum is lost.
"""

import numpy as np
from scipy import special

from verify.law import Array

_TOLERANCE = 1e-10
_MOST_STEPS = 200


def component_means(points: Array, known_mean: bool) -> tuple[Array, Array]:
    u, t = points.T
    return np.zeros_like(t) if known_mean else -np.exp(u + t), np.exp(t)


def _expansion(x: Array, points: Array, known_mean: bool) -> tuple[Array, Array, Array]:
    """The log likelihood ratio with its gradient and Hessian.

    It is Σ log(1 + e^(c + dx)) - n a²/2 - n log(1 + e^u), where c = u - (b² - a²)/2, d = b - a.
    """
    n, u, (a, b) = x.shape[1], points[:, 0], component_means(points, known_mean)
    a2, b2, d, weight = a * a, b * b, b - a, special.expit(u)
    z = d[:, None] * x
    z += (u - (b2 - a2) / 2)[:, None]
    capped = np.clip(z, -700, 700)
    odds = np.exp(capped)
    value = np.log1p(odds).sum(axis=1) + np.maximum(z - capped, 0).sum(axis=1)
    value -= n * (a2 / 2 + np.logaddexp(0, u))
    lower = 1 / (1 + odds)
    upper = odds * lower  # each point's chance to be from the upper component
    spread = upper * lower
    s0, s1 = upper.sum(axis=1), np.einsum("ij,ij->i", upper, x)
    v0, v1 = spread.sum(axis=1), np.einsum("ij,ij->i", spread, x)
    v2 = np.einsum("ij,ij->i", spread * x, x)
    dc, dd = np.array([1 + a2, a2 - b2]), np.array([-a, d])
    gradient = dc * s0 + dd * s1 - n * np.array([a2 + weight, a2])
    shared = 2 * a2 * (s0 - n) - a * s1
    hessian = shared + dc[:, None] * (dc * v0 + dd * v1) + dd[:, None] * (dc * v1 + dd * v2)
    hessian[0, 0] -= n * weight * (1 - weight)
    hessian[1, 1] += b * s1 - 2 * b2 * s0
    return value, gradient.T, hessian.T


def _step(gradient: Array, hessian: Array, radius: Array) -> Array:
    """Newton's, but uphill along both axes of the Hessian, and within `radius` along each."""
    curvatures, axes = np.linalg.eigh(np.nan_to_num(hessian, posinf=0, neginf=0))
    lengths = np.einsum("rij,ri->rj", axes, gradient) / (np.abs(curvatures) + 1e-300)
    return np.einsum("rij,rj->ri", axes, np.clip(lengths, -radius[:, None], radius[:, None]))


def ascend(samples: Array, starts: Array, known_mean: bool) -> tuple[Array, Array]:
    """The local maximum above each start, and twice its log likelihood ratio.

    Where the mixture degenerates, that is the supremum.
    """
    points, radius = starts.copy(), np.full(len(starts), 0.5)
    with np.errstate(over="ignore", invalid="ignore"):  # such a trial point is not taken
        value, gradient, hessian = _expansion(samples, points, known_mean)
        active = np.arange(len(points))
        for _ in range(_MOST_STEPS):
            step = _step(gradient[active], hessian[active], radius[active])
            gain = np.einsum("ri,ri->r", gradient[active], step)
            going = gain > _TOLERANCE * (1 + np.abs(value[active]))
            active, step = active[going], step[going]
            if not active.size:
                break
            trial = points[active] + step
            found = _expansion(samples[active], trial, known_mean)
            better = (found[0] > value[active]) & np.isfinite(found[0])
            length = np.abs(step).max(axis=1)
            radius[active] = np.where(better, np.minimum(2 * radius[active], 2), length / 4)
            for kept, new in zip((points, value, gradient, hessian), (trial, *found), strict=True):
                kept[active[better]] = new[better]
    return points, 2 * value
