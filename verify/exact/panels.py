"""Functions of one variable as polynomials on panels, held by their values at Gauss nodes."""

from functools import cache

import numpy as np
from numpy.polynomial import legendre, polynomial

from verify.law import Array


class Rule:
    """Gauss-Legendre on [-1, 1], and the polynomial through values at its nodes."""

    def __init__(self, order: int) -> None:
        self.nodes, self.weights = legendre.leggauss(order)
        self._cardinals = np.linalg.inv(np.vander(self.nodes, increasing=True))
        self._shares = polynomial.polyint(self._cardinals, lbnd=-1) / self.weights

    def cardinals(self, place: Array) -> Array:
        """Along a new last axis: the weights that interpolate at each place from the nodes."""
        return _evaluate(self._cardinals, place)

    def shares(self, place: Array) -> Array:
        """Along a new last axis: the share of each node's weight that integrates up to there."""
        return _evaluate(self._shares, place)


gauss_rule = cache(Rule)


def _evaluate(coefficients: Array, x: Array) -> Array:
    """Polynomials, with a column of monomial coefficients each."""
    powers = polynomial.polyvander(x.ravel(), len(coefficients) - 1)
    return (powers @ coefficients).reshape(*x.shape, coefficients.shape[1])


def gauss_points(left: Array, right: Array, order: int) -> tuple[Array, Array]:
    """Nodes and weights, with a row for each interval."""
    rule, half = gauss_rule(order), (right - left)[:, None] / 2
    return left[:, None] + half * (1 + rule.nodes), half * rule.weights


class Panels:
    """`order` nodes on each interval between `edges`."""

    def __init__(self, edges: Array, order: int) -> None:
        self.edges, self.order, self.count = edges, order, len(edges) - 1
        self.rule, self.half = gauss_rule(order), np.diff(edges) / 2
        nodes, weights = gauss_points(edges[:-1], edges[1:], order)
        self.nodes, self.weights = nodes.ravel(), weights.ravel()

    def locate(self, x: Array) -> tuple[Array, Array]:
        """Each point's panel and its place in [-1, 1]; a point outside moves to the nearer end."""
        panel = self.edges[1:-1].searchsorted(x)
        place = (x - self.edges[panel]) / self.half[panel] - 1
        return panel, np.minimum(np.maximum(place, -1), 1)

    def interpolation(self, x: Array) -> Array:
        """The matrix from values at the nodes to values at x."""
        panel, place = self.locate(x)
        matrix = np.zeros((x.size, self.count, self.order))
        matrix[np.arange(x.size), panel] = self.rule.cardinals(place)
        return matrix.reshape(x.size, -1)

    def share_below(self, x: Array) -> Array:
        """A row for each x: the share of each node's weight that integrates up to x."""
        panel, place = self.locate(x)
        steps = np.tri(self.count, k=-1).repeat(self.order, axis=1)
        matrix = steps[panel].reshape(x.size, self.count, self.order)
        matrix[np.arange(x.size), panel] = self.rule.shares(place)
        return matrix.reshape(x.size, -1)
