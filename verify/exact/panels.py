"""Functions of one variable as polynomials on panels, held by their values at Gauss nodes."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.polynomial import legendre

from verify.law import Array


@dataclass(frozen=True)
class Rule:
    """Gauss-Legendre on [-1, 1], with the monomial coefficients of its cardinal polynomials."""

    nodes: Array
    weights: Array
    cardinals: Array
    integrals: Array


@cache
def gauss_rule(order: int) -> Rule:
    nodes, weights = legendre.leggauss(order)
    cardinals = np.linalg.inv(np.vander(nodes, increasing=True))
    return Rule(nodes, weights, cardinals, np.polynomial.polynomial.polyint(cardinals, lbnd=-1))


def gauss_points(left: Array, right: Array, order: int) -> tuple[Array, Array]:
    """Nodes and weights, with a row for each interval."""
    rule, half = gauss_rule(order), (right - left)[:, None] / 2
    return left[:, None] + half * (1 + rule.nodes), half * rule.weights


def _powers(x: Array, count: int) -> Array:
    powers = np.empty((count, x.size))
    powers[0] = 1
    for i in range(1, count):
        np.multiply(powers[i - 1], x, out=powers[i])
    return powers.T


class Panels:
    """`order` nodes on each interval between `edges`."""

    def __init__(self, edges: Array, order: int) -> None:
        self.edges, self.order, self.count = edges, order, len(edges) - 1
        self._rule, self._half = gauss_rule(order), np.diff(edges) / 2
        nodes, weights = gauss_points(edges[:-1], edges[1:], order)
        self.nodes, self.weights = nodes.ravel(), weights.ravel()

    def locate(self, x: Array) -> tuple[Array, Array]:
        """Each point's panel and its place in [-1, 1]; a point outside moves to the nearer end."""
        panel = self.edges[1:-1].searchsorted(x)
        place = (x - self.edges[panel]) / self._half[panel] - 1
        return panel, np.minimum(np.maximum(place, -1), 1)

    def cardinals(self, place: Array) -> Array:
        """A row for each place: the weights that interpolate there from one panel's nodes."""
        return _powers(place, self.order) @ self._rule.cardinals

    def interpolation(self, x: Array) -> Array:
        """The matrix from values at the nodes to values at x."""
        panel, place = self.locate(x)
        matrix = np.zeros((x.size, self.count, self.order))
        matrix[np.arange(x.size), panel] = self.cardinals(place)
        return matrix.reshape(x.size, -1)

    def share_below(self, x: Array) -> Array:
        """A row for each x: the share of each node's weight that integrates up to x."""
        panel, place = self.locate(x)
        steps = np.tri(self.count, k=-1).repeat(self.order, axis=1)
        matrix = steps[panel].reshape(x.size, self.count, self.order)
        partial = self._rule.integrals / self._rule.weights
        matrix[np.arange(x.size), panel] = _powers(place, self.order + 1) @ partial
        return matrix.reshape(x.size, -1)
