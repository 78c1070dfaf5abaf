"""What a scipy distribution, or a user's pdf, must show before it is trusted.

Its pdf is the definition: scipy's other functions often lose a far tail, as in isf(p) = ppf(1 - p).
The pdf is tabulated on the lower side of the centre. It must match the upper side, have mass 1, and
agree with the distribution's own cdf, sf, ppf and isf. A large discrepancy is refused at once. A
small one is kept as error, and refuses only the questions that reach as far as it.
"""

from dataclasses import replace

import numpy as np

from bounds.densities.distributions import Caller, Distribution
from bounds.densities.tail_table import DEPTH, Array, TailTable, tabulate

_MASS_TOLERANCE = 1e-9
_GROSS = 1e-7
"""A discrepancy in probability beyond which no question can be answered."""
_BULK = np.array([0.45, 0.35, 0.25, 0.15, 0.05, 1e-2, 1e-3])
_FAR = 10.0 ** -np.r_[4:20, 20:150:10]
_OCTAVES = 2.0 ** np.arange(-340, 340)
_ORDINARY = 8
"""A quartile within this factor of 1 needs no change of scale."""


class Examination:
    """Its `table` is of (X - `centre`) / `unit`. `weakness` names its largest source of error."""

    def __init__(self, distribution: Distribution) -> None:
        self._call, self._refusal = Caller(distribution), distribution.refusal
        self._own, (low, high) = distribution.own, distribution.support
        self._bare, self._peaks = distribution.is_bare_pdf, distribution.peaks
        if np.isfinite(low) != np.isfinite(high):
            raise self._asymmetry(f"it lies from {low:g} to {high:g}")
        self.centre = low / 2 + high / 2 if np.isfinite(low) else self._find_centre()
        self._quantiles = np.empty(0)
        if "ppf" in self._own:  # they show where to look for mass, such as a narrow far mode
            distances = self.centre - self._call("ppf", np.r_[_BULK, _FAR[:6]])
            self._quantiles = distances[np.isfinite(distances) & (distances > 0)]
        self.unit = self._find_unit(self.centre - low)
        self._errors: dict[str, float] = {}
        self.table = self._checked_table((self.centre - low) / self.unit)
        self.weakness = max(self._errors, key=self._errors.__getitem__)

    def _checked_table(self, end: float) -> TailTable:
        """`end` is that of the support, and may be infinite."""
        edges, remainder = self._first_edges(end)
        offset = abs(self.centre) / self.unit
        table = tabulate(self._side, edges, remainder, offset)
        if np.isfinite(end) or not remainder:
            table = replace(table, edge_rounding=float(np.spacing(offset + table.edges[-1])))
        rough = "its pdf is noisy, or too steep for double precision"
        self._errors[rough] = table.unexplained_mass - remainder
        self._errors["its pdf gives out far in the tail"] = remainder
        table = self._against_own(self._normalised(self._against_upper_side(table)))
        if not table.total_error < 100 * _GROSS:
            raise self._refusal(f"{rough}; a pole may not be integrable" if self._bare else rough)
        return table

    def _asymmetry(self, evidence: str) -> Exception:
        what = "symmetric about 0" if self._bare else "symmetric"
        return self._refusal(f"is not {what} ({evidence}); the test needs an even density")

    def _pdf(self, x: Array) -> Array:
        """Zero where it has no value: at a pole, or after an overflow. The mass check follows."""
        values = self._call("pdf", x)
        values = np.where(np.isfinite(values), values, 0.0)
        if values.min() < -_MASS_TOLERANCE * values.max():
            raise self._refusal(f"its pdf is negative at {x.flat[values.argmin()]:.6g}")
        return np.maximum(values, 0)

    def _side(self, x: Array, side: int = -1) -> Array:
        return self.unit * self._pdf(self.centre + side * self.unit * x)

    def _find_centre(self) -> float:
        """Zero if that will do; else midway between the outermost points at one height."""
        if self._bare:
            return 0.0
        near = _OCTAVES[300:345]
        below, above = self._pdf(-near), self._pdf(near)
        if below.any() and np.allclose(below, above, rtol=1e-12, atol=1e-14 * below.max()):
            gaps = np.abs(below - above) * near
            if gaps.max() < 1e-13 and (below * near).max() > 1e-3:
                return 0.0
        guess = float(self._call("ppf", np.array(0.5))) if "ppf" in self._own else 0.0
        radii = np.union1d(_OCTAVES, 2.0 ** np.arange(-10, 30, 1 / 4 if guess else 1 / 64))
        x = np.unique(np.nan_to_num(guess) + np.r_[-radii, 0, radii])
        heights = self._pdf(x)
        masses = heights * np.gradient(x)
        level = heights[np.where(masses < 1, masses, 0).argmax()] / 2
        inside = np.flatnonzero(heights > level)
        if not inside.size:
            raise self._refusal("its pdf is zero wherever it was tried; centre it near 0")
        if inside[0] == 0 or inside[-1] == x.size - 1:
            return float(np.nan_to_num(guess))
        inner, outer = x[[inside[0], inside[-1]]], x[[inside[0] - 1, inside[-1] + 1]]
        for _ in range(60):
            middle = (inner + outer) / 2
            within = self._pdf(middle) > level
            inner, outer = np.where(within, middle, inner), np.where(within, outer, middle)
        # Rounding matters at a corner or a pole, and the true centre is usually a short number.
        found, slack = float(inner.mean()), 4 * float(np.spacing(np.abs(inner).max()))
        rounded = (0.0, guess, float(f"{found:.14g}"))
        return next((it for it in rounded if abs(it - found) <= slack), found)

    def _find_unit(self, end: float) -> float:
        """1, or a power of two near the distance from the centre to a quartile."""
        if self._quantiles.size > 2:
            quartile = self._quantiles[2]
        else:
            radii = np.union1d(_OCTAVES, 2.0 ** np.arange(-10, 12, 1 / 16))
            radii = radii[radii < end]
            masses = np.cumsum(self._pdf(self.centre - radii) * np.gradient(radii))
            quartile = radii[masses.searchsorted(min(0.25, masses[-1] / 2))] if masses[-1] else 1
        return 1.0 if 1 / _ORDINARY <= quartile <= _ORDINARY else 2.0 ** round(np.log2(quartile))

    def _first_edges(self, end: float) -> tuple[Array, float]:
        """Panels that cover the mass, and a bound on what lies past them."""
        x = 2.0 ** np.r_[np.arange(-4, 12, 1 / 16), 12 : 990 - max(np.log2(self.unit), 0)]
        seen = np.r_[self._quantiles, self._peaks] / self.unit
        remainder = 0.0
        if np.isinf(end):
            x = np.union1d(x, seen)
            masses = x[:300] * self._side(x[:300])  # about the mass in an octave
            if masses[-8:].max() >= DEPTH:
                masses = x * self._side(x)
            last = np.flatnonzero(masses >= DEPTH).max(initial=0)
            x = x[: masses.size]
            if not self._bare and (masses[last] > 1 or last == x.size - 1):
                # A pdf that is computed from a cdf may level off where the cdf runs out of digits.
                last = np.where((x >= 1) & (masses > 0), masses, np.inf).argmin() - 1
                if masses[last + 1] > _MASS_TOLERANCE:
                    problem = "its pdf does not fall off, so its mass is not 1"
                    raise self._refusal(
                        f"{problem}; a circular law needs bounds, as vonmises_line has"
                    )
            # A drop to zero from a great height is the end of the support, and else is rounding.
            edge = masses[last + 1] or masses[last] * (masses[last] < _MASS_TOLERANCE)
            # As for a tail that goes on falling as the same power of x, with room to spare.
            exponent = np.log(masses[last - 2] / masses[last]) / np.log(x[last] / x[last - 2])
            end, remainder = x[last + 1], edge * (max(4 / exponent, 1) if exponent > 0.04 else 100)
        edges = np.unique(np.r_[0, x[np.log2(x) % 1 == 0], seen])
        return np.append(edges[edges < end], end), remainder

    def _against_upper_side(self, table: TailTable) -> TailTable:
        differences = np.abs(self._side(table.points, 1) - table.values)
        differences[:, [0, -1]] = 0  # at a jump itself, the two sides may take different values
        gaps = table.integrals(differences)
        beyond = self._upper_mass_beyond(table.edges[-1])
        if gaps.sum() + beyond > _GROSS + 100 * table.total_error:
            raise self._asymmetry(f"its two halves differ by a mass of {gaps.sum() + beyond:.2g}")
        both = replace(table, errors=table.errors + gaps, remainder=table.remainder + beyond)
        self._errors["its pdf differs between its two tails"] = (
            both.unexplained_mass - table.unexplained_mass
        )
        return both

    def _upper_mass_beyond(self, end: float) -> float:
        """Roughly, what the upper side alone has past the end of the table."""
        x = end * 2.0 ** (np.arange(1, 1025) / 128)
        excess = np.maximum(self._side(x, 1) - self._side(x), 0)
        return float(np.trapezoid(excess, x))

    def _normalised(self, table: TailTable) -> TailTable:
        mass = 2 * table.tails[0]
        if self._bare:
            # Nothing tells how much mass a pole has within rounding of the support's end.
            unseen = 4 * table.edge_rounding * table.values[-1].max()
            errors, remainder = table.errors / mass, (table.remainder + unseen) / mass
            return replace(table, values=table.values / mass, errors=errors, remainder=remainder)
        if not abs(mass - 1) <= _MASS_TOLERANCE + 100 * table.total_error:
            raise self._refusal(f"its pdf integrates to {mass:.10g}, not 1")
        if table.edge_rounding * table.values[-1].max() > (1 - mass) / 100 > 1e-16:
            # A pole at the end of the support has mass nearer to it than any float is.
            values = table.values.copy()
            values[-1] += (1 - mass) / 2 / np.diff(table.edges)[-1]
            return replace(table, values=values)
        # What the errors cannot explain is a rounded constant. What they can may lie anywhere.
        lost = min(abs(mass - 1), 100 * table.unexplained_mass) if abs(mass - 1) > 1e-14 else 0
        return replace(table, values=table.values / mass, remainder=table.remainder + lost)

    def _tail_by(self, method: str, p: Array, table: TailTable) -> tuple[Array, Array]:
        """Near each tail probability p: what its own `method` gives, and what the table does."""
        side = -1 if method in ("cdf", "ppf") else 1
        if method in ("cdf", "sf"):
            x = table.isf(p)
            return self._call(method, self.centre + side * self.unit * x), table.sf(x)
        x = side * (self._call(method, p) - self.centre) / self.unit
        return p, np.where(x < 0, 1 - table.sf(np.abs(x)), table.sf(np.abs(x)))

    def _against_own(self, table: TailTable) -> TailTable:
        for method in self._own:
            theirs, ours = self._tail_by(method, _BULK, table)
            if np.isnan(theirs - ours).any():
                raise self._refusal(f"its {method} gives nan in the bulk of the distribution")
            i = np.abs(theirs - ours).argmax()
            if not abs(theirs[i] - ours[i]) <= _GROSS + 100 * table.total_error:
                found = f"a tail of {theirs[i]:.8g} where the pdf gives {ours[i]:.8g}"
                raise self._refusal(f"its {method} disagrees with its pdf: {found}")
        methods = [method for method in ("cdf", "sf") if method in self._own]
        if not methods:
            return table
        x, gaps = table.isf(_FAR), np.full(_FAR.shape, np.nan)
        rounding = 8 * np.spacing(x + abs(self.centre) / self.unit) * table.pdf(x * (1 - 1e-14))
        for method in methods:
            theirs, ours = self._tail_by(method, _FAR, table)
            gap = np.abs(theirs - ours)
            cancelled = (gap < 1e-12) & (theirs * 2.0**55 % 1 == 0)  # a difference from 1 or 1/2
            agrees = cancelled | (gap <= 1e-6 * ours + table.error(x) + rounding)
            gaps = np.fmax(gaps, np.where(agrees, 0, gap))
        gaps, errors = np.nan_to_num(gaps), table.errors.copy()
        weakness = f"its {' or '.join(methods)} disagrees with its pdf far in the tail"
        if gaps.max() > 100 * _GROSS:
            raise self._refusal(weakness)
        # Each gap counts as far out as the next probe, since it may begin anywhere before that.
        np.add.at(errors, table.edges[1:-1].searchsorted(np.append(x[1:], np.inf)), gaps)
        self._errors[weakness] = gaps.sum()
        return replace(table, errors=errors)
