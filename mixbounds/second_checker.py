"""An independent check of the certified numbers in an answer that mixbounds saved with --json.

Run `python checker.py FILE`; it needs python-flint. It covers Theorem 6.1's condition at one n, the
one-rank certificate, the floor and the whole test's certificate. It lists what it does not cover,
which includes every density whose name begins with "scipy".
The exit status is 0 only if it checked a claim, and confirmed each one that it checked.

Numbers are integers, rationals and Arb's balls. A comparison of balls is True only if it is true of
all their points. Hints in the file are checked, never trusted. Lengths are divided by σ.
The mixture is (1-ε) φ(x) + ε φ(x-τ). The test has the K = ⌊log2 n⌋ ranks k = 1, 2, 4, ..., and
rejects if X_(n-k+1) - X_(k), or with a known mean X_(n-k+1), exceeds a threshold q at any of them.
"""

import json
import re
import sys
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Iterator
from fractions import Fraction
from functools import lru_cache, partial
from heapq import heappop, heappush
from itertools import accumulate, pairwise
from math import gcd
from typing import Any

from flint import acb, arb, ctx, fmpq, fmpz_mat

ZERO, HALF = arb(0), fmpq(1, 2)
SCENARIO = ("n", "eps", "tau", "alpha", "beta", "density", "sigma")
LABELS = ("format_version", "inputs", "grade", "title", "method", "sd", "reason", "notes")
Part = dict[str, Any]
"""One JSON object of the file."""


class Refusal(Exception):
    """Its arguments: the verdict, such as "fails", and the step of the check that has it."""


def require(truth: bool, statement: str, otherwise: str = "fails") -> None:
    if not truth:
        raise Refusal(otherwise, statement)


def require_within(enclosures: Iterable[arb], low: Any, high: Any, statement: str) -> None:
    for chance in enclosures:
        if (low <= 0 or chance >= low) and (high >= 1 or chance <= high):
            return
        require(not (chance < low or chance > high), statement)
    require(False, statement, "undecided")


def number(text: Any) -> fmpq:
    require(bool(re.fullmatch(r"-?\d+(/\d+|(\.\d+)?(e[-+]?\d{1,4})?)", str(text))), "a numeral")
    return fmpq(*Fraction(str(text)).as_integer_ratio())


def rounded(ball: arb, up: bool) -> int:
    return int((ball.upper().ceil() if up else ball.lower().floor()).unique_fmpz())


def density(name: str) -> tuple[Callable[[arb], arb], Callable[[acb], acb]]:
    """The mass of φ beyond d >= 0; and log φ(d), which is not finite on a branch cut."""
    family, _, shape = name.replace("cauchy", "t:1").partition(":")
    s, log = arb(number(shape or 1)), partial(acb.log, analytic=True)
    if name == "gaussian":
        root, c = arb(2).sqrt(), (2 * arb.pi()).log() / 2
        return lambda d: (d / root).erfc() / 2, lambda d: -d * d / 2 - c
    if name == "laplace":
        return lambda d: (-d).exp() / 2, lambda d: -d - arb.const_log2()
    if name == "logistic":
        return lambda d: 1 / (1 + d.exp()), lambda d: -d - 2 * log(1 + (-d).exp())
    if family == "t" and 1 <= s <= 1000:
        c = (s / 2).lgamma() - ((s + 1) / 2).lgamma() + (s * arb.pi()).log() / 2
        beta = partial(arb.beta_lower, a=s / 2, b=HALF, regularized=True)
        return lambda d: beta(s / (s + d * d)) / 2, lambda d: -(s + 1) / 2 * log(1 + d * d / s) - c
    require(family == "gennorm" and 1 <= 4 * s <= 400, "the density")
    gamma, c = partial(arb.gamma_upper, s=1 / s, regularized=True), (2 * (1 + 1 / s).gamma()).log()
    return lambda d: gamma(d**s) / 2, lambda d: -(s * log(d)).exp() - c


class Law:
    def __init__(self, name: str, *copies: tuple[Any, Any]) -> None:
        self.tail, self.log_density = density(name)
        self.copies = [(arb(weight), arb(centre)) for weight, centre in copies if weight != 0]

    def above(self, x: arb, sign: int = 1) -> arb:
        """The mass above x, or with sign -1 below it. No φ exceeds 1."""
        total = ZERO
        for weight, centre in self.copies:
            d = sign * (x - centre)
            tail = self.tail(d) if d > 0 else 1 - self.tail(-d) if d < 0 else HALF + d.union(-d)
            total += weight * tail
        return total

    def height(self, x: arb) -> arb:
        return sum(w * self.log_density(acb(abs(x - c))).real.exp() for w, c in self.copies)

    def cut(self, mass: arb, sign: int = 1) -> arb:
        """A ball that holds the point with this mass above it, or with sign -1 below it."""
        far = arb(sign)
        while not self.above(far, sign) < mass < self.above(-far, sign):
            far *= 4
            require(abs(far) < 2**4000, "a quantile", "undecided")
        near = -far
        for _ in range(ctx.prec // 2):
            middle = (near + (far - near) * 33 / 64).mid()  # off centre, to miss exact ties
            excess = self.above(middle, sign) - mass
            near, far = middle if excess > 0 else near, middle if excess < 0 else far
        return near.union(far)


class Scenario:
    def __init__(self, given: Part) -> None:
        self.n, self.known_mean = int(given["n"]), "known_mean" in given
        require(given.get("known_mean", "true") == "true", "the option known_mean")
        self.known_scale = given["sigma"] != "unknown"
        self.sigma = number(given["sigma"] if self.known_scale else 1)
        self.alpha, self.beta = number(given["alpha"]), number(given["beta"])
        self.eps, self.tau = number(given["eps"]), number(given["tau"]) / self.sigma
        valid = 0 < self.alpha < 1 and 0 < self.beta <= 1 and 0 <= self.eps <= 1 and self.sigma > 0
        require(valid and 0 <= self.n <= 10**100 and 0 <= self.tau <= 10**6, "the inputs' ranges")
        ctx.prec = 96 + 2 * self.n.bit_length()
        self.null = Law(given["density"], (1, 0))
        self.mixture = Law(given["density"], (1 - self.eps, 0), (self.eps, self.tau))
        self.ranks = [2**j for j in range(self.n.bit_length() - 1)]


# THEOREM 6.1 AT ONE n. Put L = log(4K/α). If k > 2L, let φ have the mass (k - √(2Lk))/n beyond t/2
# (6.1), and let ρ = k/n + (1 + √(1 + 2kβ))/(nβ). The test has power 1 - β if n >= 8L and, at some
# rank, two points t apart each have more than ρ of the mixture beyond them (6.2): that is, if the
# points that cut ρ off its tails are more than t apart. A witness c puts the lower one at ετ - c.
def rank_works(s: Scenario, k: int, beta: fmpq, witness: Any = None) -> bool:
    twice_log = 2 * arb(4 * len(s.ranks) / s.alpha).log()
    rho = (k + (1 + arb(1 + 2 * k * beta).sqrt()) / beta) / s.n
    if k < twice_log or rho >= HALF:
        return False
    t = 2 * s.null.cut((k - (twice_log * k).sqrt()) / s.n)
    if witness is None:
        margin = s.mixture.cut(rho) - s.mixture.cut(rho, -1) - t
    else:
        low = arb(s.eps * s.tau - number(witness) / s.sigma)
        margin = s.mixture.above(low, -1).min(s.mixture.above(low + t)) - rho
    require(margin > 0 or margin < 0, f"(6.2) for rank {k}", "undecided")
    return margin > 0


def check_theorem(s: Scenario, part: Part, needs_n: bool = True) -> None:
    working = [k for k in s.ranks if rank_works(s, k, s.beta)]
    spare = s.n - 8 * arb(4 * max(len(s.ranks), 1) / s.alpha).log()
    require(spare > 0 or spare < 0, "n >= 8L", "undecided")
    verdict = "holds" if working and (spare > 0 or not needs_n) else "fails"
    agrees = "status" not in part or (part["status"] == "applies") == (verdict == "holds")
    require(part.get("verdict", "holds") == verdict and agrees, "the verdict")
    require(part.get("ranks", working) == working, f"the ranks that work, which are {working}")
    if working and "witness" in part:
        require(part["k"] in working and rank_works(s, part["k"], s.beta, part["witness"]), "c")
    if part.get("best_power") is not None:
        beta = 1 - number(part["best_power"])
        require(spare > 0 < beta and any(rank_works(s, k, beta) for k in s.ranks), "best_power")


# THE FLOOR. Let N be any one null density, F the mixture, and M(z) = ∫ N^(1-z) F^z over any one
# part of the line. A test of level α on n observations, or on fewer, misses with a chance b, where
#   counting  b >= (1-α) P(the sample comes from one component, which is a null);
#   Rényi     α^(1-z) (1-b)^z + (1-α)^(1-z) b^z >= M(z)^n, whose left side rises up to b = 1 - α;
#   Fourier   b + e^s α >= E_N min(Λ, e^s) for the likelihood ratio Λ (Neyman-Pearson), and that is
#             at least e^(s/2) Σ_{|j|<J} c_|j| M(1/2 + i t_j)^n e^(-i t_j s) - (1+e^s)/(e^(T/2)-1).
# There t_j = 2πj/T. The c_j make the Hermite interpolant, at J equally spaced points, of e^(-|y|/2)
# summed over shifts by T. As a function of cos²(πy/T) that sum has only positive Taylor
# coefficients, so it lies above its interpolant. The manual's page "The floor" has each step.
def moment(s: Scenario, location: arb, scale: arb, known: dict[Any, Any], z: acb) -> acb:
    """M(z)^n, without the far tails, or a sliver at each centre, where |x| is not analytic."""
    error, total = (s.alpha * s.beta + arb(2) ** -60).sqrt() / (2**24 * s.n), acb(0)
    centres = [location, *(centre for _, centre in s.mixture.copies)]

    def integrand(inside: arb, x: acb, _: bool) -> acb:
        if (both := known.get(key := (inside, x.repr()))) is None:  # log N and log F serve every z
            first, *others = (x - centre if inside > centre else centre - x for centre in centres)
            copies = zip(s.mixture.copies, others, strict=True)
            logs = [weight.log() + s.null.log_density(d) for (weight, _), d in copies]
            most = max(logs, key=lambda each: each.real.mid())
            rest = acb(1) + sum((each - most).exp() for each in logs if each is not most)
            both = known[key] = s.null.log_density(first / scale), most + rest.log(analytic=True)
        return ((1 - z) * both[0] + z * both[1]).exp()

    edges, reach = sorted(it.mid() for it in centres), scale.max(1) * s.null.cut(error).mid()
    for a, b in pairwise([edges[0] - reach, *edges, edges[-1] + reach]):
        if b - a > 2 * error:
            f, ends = partial(integrand, (a + b).mid() / 2), ((a + error).mid(), (b - error).mid())
            total += acb.integral(f, *ends, rel_tol=error, abs_tol=error, eval_limit=10**5)
    require(total.rad() < 2**12 * error * scale.max(1), "an integral", "undecided")
    return (total * scale ** (z - 1)) ** s.n


def check_floor(s: Scenario, hint: Part) -> None:
    alpha, beta = arb(s.alpha), arb(s.beta)
    pure = arb(1 - s.eps) ** s.n + (0 if s.known_mean or s.n == 0 else arb(s.eps) ** s.n)
    if (1 - alpha) * pure > beta:
        return None
    require(hint["bound"] != "counting" and s.alpha + s.beta < 1, "the count", "undecided")
    location, scale = number(hint["location"]) / s.sigma, number(hint["scale"])
    require(location == 0 or (abs(location) < 10**7 and not s.known_mean), "the null's location")
    require(scale == 1 or (1 < 100 * scale < 10**9 and not s.known_scale), "the null's scale")
    power = partial(moment, s, arb(location), arb(scale), {})
    if hint["bound"] == "renyi":
        z = arb(number(hint["order"]))
        most = alpha ** (1 - z) * (1 - beta) ** z + (1 - alpha) ** (1 - z) * beta**z
        return require(0 < z < 1 and power(acb(z)).real > most, "Rényi's bound", "undecided")
    odds, period = arb(number(hint["threshold"])).exp(), arb(number(hint["period"]))
    require(1 <= period <= 1000 and 0 < hint["terms"] <= min(16 * period, 256), "the hints' ranges")
    for terms in (hint["terms"], 2 * hint["terms"]):  # more terms settle a close call
        least = -(1 + odds) / (period / 2).expm1() - odds * alpha
        for j in range(terms):
            a, v, t = period / (4 * terms), arb(j) / terms, 2 * arb.pi() * j / period
            c = (1 - v) * a.sinh() * v.cos_pi() + a / arb.pi() * a.cosh() * v.sin_pi()
            c /= terms * (a.sinh() ** 2 + v.sin_pi() ** 2)
            least += (2 if j else 1) * c * (power(acb(HALF, t)) * odds ** acb(HALF, -t)).real
        if least > beta or least < beta * 99 / 100:
            break
    return require(least > beta, "Neyman and Pearson's bound", "undecided")


# BETA PROBABILITIES. The logit of a Beta(a, b) variable p has a density e^g, with g' = a - (a+b) p
# and g'' = -(a+b) p (1-p). Within h of a point, -g'' is at most e^h times its value there. So, by
# Jensen's inequality and by the tangent, the mean of e^g is its central value times e^x, for an x
# from g'' e^h h²/6 to g'² h²/6. By the tangent again, a far tail has at most the mass e^g/|g'|.
@lru_cache(maxsize=128)
class Beta:
    def __init__(self, a: int, b: int) -> None:
        self.a, self.b, self.mode = a, b, (arb(a) / b).log().mid()
        self.log_constant = arb(a + b).lgamma() - arb(a).lgamma() - arb(b).lgamma()
        self.step, self.tails = (arb(fmpq(a + b, a * b)).sqrt() / 192).mid(), {}
        for sign in (-1, 1):  # the mass beyond each step from the mode, until it is negligible
            nodes = [self.mode]
            while self.at(nodes[-1])[0] + self.step.log() > -54:
                nodes += [nodes[-1] + sign * i * self.step for i in range(1, 192)]
            g, slope, _ = self.at(nodes[-1])
            masses = (abs(self.mass(v, w)) for v, w in pairwise(nodes[::-1]))
            self.tails[sign] = [*accumulate(masses, initial=ZERO.union(g.exp() / abs(slope)))][::-1]

    def at(self, logit: arb) -> tuple[arb, arb, arb]:
        odds = logit.exp()
        g = self.a * logit - (self.a + self.b) * odds.log1p() + self.log_constant
        mean = (self.a + self.b) * odds / (1 + odds)
        return g, self.a - mean, -mean / (1 + odds)

    def mass(self, v: arb, w: arb) -> arb:
        h = (w - v) / 2
        g, slope, curvature = self.at(v + h)
        return 2 * h * (g + (curvature * abs(h).exp()).union(slope * slope) * h * h / 6).exp()

    def below(self, p: arb, rest: arb) -> arb:
        """The chance that the variable is below p/(p + rest)."""
        if p <= 0 or rest <= 0:
            return arb(int(p > 0))
        distance = (p / rest).log() - self.mode
        sign = 1 if distance.mid() > 0 else -1
        tail, step = ZERO.union(self.tails[sign][-1]), sign * self.step
        if not distance / step >= len(self.tails[sign]) - 1:
            i = rounded((distance / step).mid(), False)
            tail = self.tails[sign][i] - sign * self.mass(
                self.mode + i * step, self.mode + distance
            )
        return 1 - tail if sign > 0 else tail

    def span(self, lost: Any) -> list[arb]:
        """Two values that leave about this mass on each side. No bound depends on how much."""
        ends = [sign * sum(tail > lost for tail in self.tails[sign]) for sign in (-1, 1)]
        return [1 / (1 + (-self.mode - i * self.step).exp()) for i in ends]


# ONE RANK. Let a be the mass below X_(k), b that above X_(n-k+1), and m = 1 - a - b. Then a is
# Beta(k, n-k+1), and c = b/(b + m) is Beta(k, n-2k+1) and independent of a. Given X_(k) = x, the
# rank rejects if b is below the mass above x + q. On a piece of the x axis, that boundary's b and m
# are enclosed by the values of a and b at the ends, and m also by its derivative f(x+q) - f(x).
# That encloses the chance to reject. The piece that leaves most in doubt is halved, repeatedly.
# If the rank's level at q is at most α/K <= α_n, the test's threshold is at most q.
def refinements(law: Law, n: int, k: int, q: fmpq) -> Iterator[tuple[arb, list[Any]]]:
    """Ever better enclosures of the chance that the spacing exceeds q, each with its pieces."""
    first, second = Beta(k, n - k + 1), Beta(k, n - 2 * k + 1)

    def point(x: arb) -> tuple[arb, arb, arb]:
        return x.mid(), law.above(x.mid(), -1), law.above(x.mid() + q)

    def piece(left: tuple[arb, arb, arb], right: tuple[arb, arb, arb]) -> tuple[Any, ...]:
        (x0, a0, b0), (x1, a1, b1) = left, right
        least, most, x = (1 - a1 - b0).lower(), (1 - a0 - b1).upper(), x0.union(x1)
        if 4 * k > n and (slope := law.height(x + q) - law.height(x)).is_finite():
            m = 1 - a0 - b0 + ZERO.union(x1 - x0) * slope
            least, most = least.max(m.lower()), most.min(m.upper())
        low, high = second.below(b1.lower(), most).lower(), second.below(b0.upper(), least).upper()
        share = first.mass((a0 / (1 - a0)).log(), (a1 / (1 - a1)).log()) * low.union(high)
        return -share.rad(), left, right, (low, high), share

    start, end = (point(law.cut(a, -1)) for a in first.span(arb(2) ** -66))
    outside = first.below(start[1], 1 - start[1]) + 1 - first.below(end[1], 1 - end[1])
    heap = [piece(start, end)]
    for doubling in range(10, 36):
        while len(heap) ** 2 < 2**doubling:
            _, left, right, *_ = heappop(heap)
            middle = point((left[0] + right[0]) / 2)
            heappush(heap, piece(left, middle))
            heappush(heap, piece(middle, right))
        yield sum((share for *_, share in heap), ZERO.union(outside)), heap


def rank_chances(s: Scenario, law: Law, k: int, q: fmpq) -> Iterable[arb]:
    if s.known_mean:
        return [Beta(k, s.n - k + 1).below(law.above(arb(q)), law.above(arb(q), -1))]
    return (chance for chance, _ in refinements(law, s.n, k, q))


def check_one_rank(s: Scenario, certificate: Part) -> None:
    k, q = certificate["k"], number(certificate["q"]) / s.sigma
    fits = certificate["n"] == s.n and number(certificate["level"]) * len(s.ranks) == s.alpha
    require(k in s.ranks and fits, "the certificate's n, k and level")
    for law, name in (s.null, "null_enclosure"), (s.mixture, "power_enclosure"):
        low, high = map(number, certificate[name])
        require(high * len(s.ranks) <= s.alpha if law is s.null else low >= 1 - s.beta, name)
        require_within(rank_chances(s, law, k, q), low, high, name)


# THE WHOLE TEST. Given (a, b) at rank 2k, the pair at rank k is (aU, bV), for independent
# Beta(k, k) variables. Let S_k(a, b) be the chance that a rank below k rejects, and R_k the same
# with rank k included. Then S_1 = 0 and S_2k(a, b) = E R_k(aU, bV). Both fall in a and in b.
# Each rank has square cells in (log a, log b). A matrix of integers over `one` holds values at
# their corners, whose bilinear interpolant is below S_k, or for an upper bound below 1 - S_k. So
# each is rounded down, and mass outside the cells is dropped. With a known mean, a has one cell.
class Recursion:
    def __init__(self, s: Scenario, law: Law, upper: bool, resolution: int) -> None:
        self.s, self.law, self.upper, self.resolution = s, law, upper, resolution
        self.one, self.strips = 2**36 * int(1 / min(s.alpha, s.beta)), min(2 * resolution, 128)
        self.unit = fmpq(1, resolution * self.strips * 2**22)  # of log a and log b

    def corners(self, k: int) -> range:
        """About `resolution` cells to a standard deviation of log a."""
        side = (3 + k.bit_length() % 2) * self.strips * 2**20 >> (k.bit_length() - 1) // 2
        ends = Beta(k, self.s.n - k + 1).span(fmpq(2**18, self.one))
        first, last = (self.place(a, False) // side for a in ends)
        return range((first - 1) * side, (last + 3) * side, side)

    def place(self, p: arb, up: bool) -> int:
        """log p, in units. Anything below 2^-300 is far outside the cells."""
        return rounded((p.upper() if up else p.lower()).max(arb(2) ** -300).log() / self.unit, up)

    def value(self, place: int) -> arb:
        return arb(min(place, 0) * self.unit).exp()

    def whole(self, chance: arb, up: bool) -> int:
        return min(max(rounded(chance * self.one, up), 0), self.one)

    def boundary(self, k: int, q: fmpq) -> Callable[[int, int], tuple[int, int]]:
        """Between two values of log a: bounds on the boundary's log b, and on the rank's chance."""
        up, enough = self.upper, 6 * self.resolution**2
        if self.s.known_mean:
            (chance,) = rank_chances(self.s, self.law, k, q)
            return lambda *_: (self.place(self.law.above(arb(q)), up), self.whole(chance, up))
        heap = next(h for _, h in refinements(self.law, self.s.n, k, q) if len(h) >= enough)
        _, lefts, rights, ranges, _ = zip(*sorted(heap, key=lambda each: each[1][0]), strict=True)
        _, a_values, b_values = zip(lefts[0], *rights, strict=True)
        before, after = ([self.place(a, side) for a in a_values] for side in (False, True))
        heights = [self.place(b, up) for b in (arb(1), *b_values, ZERO)]
        chances = [self.whole(ends[up], up) for ends in ((ZERO, arb(1)), *ranges, (ZERO, arb(1)))]

        def between(left: int, right: int) -> tuple[int, int]:
            i, j = bisect_left(after, left), bisect_right(before, right) + 1
            return (heights[i], max(chances[i:j])) if up else (heights[j], min(chances[i:j]))

        return between

    # From S_k to the mean of R_k on a cell, a share θ of which rejects. Two falling functions are
    # positively correlated (Harris), so mean(1 - R) >= (1 - θ) mean(1 - S). On the other side,
    # mean R is at least mean S, and at least θ + (1 - θ) S(the highest corner).
    def cell_means(self, values: list[list[int]], k: int, q: fmpq) -> Iterator[int]:
        corners, between = self.corners(k), self.boundary(k, q)
        side, area = corners.step, corners.step * self.strips
        for x, (row, next_row) in zip(corners, pairwise(values), strict=False):
            edges = range(x, x + side + 1, side // self.strips)
            heights = [between(left, right)[0] for left, right in pairwise(edges)]
            low, high = min(heights), max(heights)
            for j, y in enumerate(corners[:-1]):
                inside = area if y + side <= low else 0
                if low - side < y < high:
                    inside = sum(min(max(height - y, 0), side) for height in heights)
                mean = (row[j] + row[j + 1] + next_row[j] + next_row[j + 1]) // 4
                least = (inside * self.one + (area - inside) * next_row[j + 1]) // area
                yield mean * (area - inside) // area if self.upper else max(mean, least)

    # From R_k to S_2k. Given log a = x at rank 2k, log a at rank k has the distribution function
    # C(t - x), where C is that of log U. On a rectangle of sides h and h', that exceeds its
    # bilinear interpolant by at most (h² + h'²)/8 max(-C'', 0). With that added at the corners,
    # the interpolant is the distribution function of a histogram that is stochastically smaller.
    # R_k falls, so the histogram raises its expectation, and then only its means on cells matter.
    # A rectangle that reaches 1 at a corner gets 1 at all four, which also covers the kink of C at
    # 0. For a lower bound, 1 - C is raised in the same way.
    def kernel(self, k: int) -> fmpz_mat:
        ts, xs, law, sign = self.corners(k), self.corners(2 * k), Beta(k, k), 2 * self.upper - 1
        near, allowance = ts.step + xs.step, (ts.step**2 + xs.step**2) * self.unit**2 / 8
        gaps = range(ts[0] - xs[-1] - near, ts[-1] - xs[0] + near + 1, gcd(ts.step, xs.step))

        def raised(gap: int) -> int:
            u = self.value(gap - near).union(self.value(gap + near))
            power = (HALF**2 - (u - HALF) * (u - HALF)) ** max(k - 2, 0) * law.log_constant.exp()
            curvature = power * u * u * (k - (2 * k - 1) * u) if k > 1 else u
            excess = (-sign * curvature).upper().max(ZERO) if gap < near else ZERO
            below = law.below(self.value(gap), 1 - self.value(gap))
            return self.whole((below if self.upper else 1 - below) + allowance * excess, True)

        rising = dict(zip(gaps[::sign], accumulate(map(raised, gaps[::sign]), max), strict=True))
        cdf = {i: self.one if rising.get(i + sign * near) == self.one else rising[i] for i in gaps}
        return fmpz_mat([[abs(cdf[b - x] - cdf[a - x]) for a, b in pairwise(ts)] for x in xs])

    # At the largest rank, log b = log c + log(1 - a). On a narrow strip of a, take a at its worse
    # side in S and in log(1 - a), and let p bound the rank's own chance to reject. Moving that mass
    # to b = 0 gives log b the distribution function G = max(p, that of log c + log(1 - a)), which
    # is bounded by stairs. The interpolant, set to 0 at its ends, is a sum of ramps (y - log b)+,
    # each times its second difference at y; and a ramp's expectation is the integral of G - p.
    def largest_rank(self, values: list[list[int]], k: int, q: fmpq) -> arb:
        corners, between, up, m = self.corners(k), self.boundary(k, q), self.upper, self.strips
        width, first = corners.step // m, Beta(k, self.s.n - k + 1)
        second, masses, shifts, total = first, [arb(1)], [0], ZERO
        if not self.s.known_mean:
            second = Beta(k, self.s.n - 2 * k + 1)
            edges = [self.value(x) for x in range(corners[0], min(corners[-1], 0), width)]
            masses = [first.mass(v, w) for v, w in pairwise((a / (1 - a)).log() for a in edges)]
            shifts = [-self.place(1 - a, not up) // width + up for a in edges[up:]]
            total = first.below(edges[0], 1 - edges[0]) + 1 - first.below(edges[-1], 1 - edges[-1])
        steps = range(min(shifts), max(shifts) + m * len(corners))
        ends = (self.value(corners[0] + (i + up) * width) for i in steps)
        stairs = list(accumulate((self.whole(second.below(c, 1 - c), up) for c in ends), max))
        sums, padded = [0, *accumulate(stairs)], ([0, 0, *row[1:-1], 0, 0] for row in values)
        ramps = [[r[j] - 2 * r[j + 1] + r[j + 2] for j in range(len(corners))] for r in padded]
        total *= up  # the mass outside the strips
        for i, (mass, shift) in enumerate(zip(masses, shifts, strict=False)):
            p = between(corners[0] + i * width, corners[0] + (i + 1) * width)[1]
            start, (column, part) = bisect_left(stairs, p), divmod(i + (not up), m)
            places = range(shift - steps[0], len(steps), m)
            areas = [sums[y] - sums[start] - p * (y - start) if y > start else 0 for y in places]
            near, far = (sum(map(int.__mul__, ramps[column + j], areas)) for j in (0, 1))
            chance = arb(near * (m - part) + far * part) / (m * self.one) ** 2
            total += mass * (1 - chance if up else chance + fmpq(p, self.one))
        return total.upper().union(ZERO) if up else total.lower().union(1)

    def enclosure(self, thresholds: list[fmpq]) -> arb:
        size = len(self.corners(1))
        values = [[self.one * self.upper] * size] * (2 if self.s.known_mean else size)
        *others, largest = zip(self.s.ranks, thresholds, strict=True)
        for k, q in others:
            kernel = self.kernel(k)
            across = fmpz_mat([[self.one], [self.one]]) if self.s.known_mean else kernel
            means = fmpz_mat(across.ncols(), kernel.ncols(), [*self.cell_means(values, k, q)])
            product = across * means * kernel.transpose()
            values = [[int(value) // self.one**2 for value in row] for row in product.tolist()]
        return self.largest_rank(values, *largest)


# The paper's test gives each rank the largest level α_n at which the whole test's is at most α. A
# certificate has a level u, and for each rank two thresholds that enclose the one of level u. If
# the whole test keeps its level with the lower ones, or Ku <= α, then α_n >= u. So the paper's
# thresholds are below the upper ones, and its power is at least theirs.
def check_whole_test(s: Scenario, certificate: Part) -> None:
    def chances(law: Law, thresholds: list[fmpq], upper: bool) -> Iterable[arb]:
        if len(thresholds) == 1:
            return rank_chances(s, law, 1, thresholds[0])
        cells = min(max(int(certificate["resolution"]), 8), 64) * (4 if s.known_mean else 1)
        tries = [(side, r) for r in (cells, cells * 3 // 2) for side in (upper, not upper)]
        return (Recursion(s, law, *each).enclosure(thresholds) for each in tries)

    u, keys = number(certificate["level"]), ("lower_thresholds", "upper_thresholds")
    lower, upper = ([number(q) / s.sigma for q in certificate[key]] for key in keys)
    require(2 <= certificate["n"] == s.n < 10**13 and 0 < u < 1, "the certificate's n and level")
    require(min(s.alpha, s.beta) * 10**13 > 1, "the rates' ranges", "undecided")
    for k, low, high in zip(s.ranks, lower, upper, strict=True):
        require_within(rank_chances(s, s.null, k, low), u, 1, f"rank {k}'s lower threshold")
        require_within(rank_chances(s, s.null, k, high), 0, u, f"rank {k}'s upper threshold")
    if u * len(s.ranks) > s.alpha:
        require_within(chances(s.null, lower, True), 0, s.alpha, "the level")
    require_within(chances(s.mixture, upper, False), 1 - s.beta, 1, "the power")


# THE FILE. Each object that is graded "certified" makes a claim about the nearest "inputs",
# completed by its own n, ε or τ. Its key says which claim. The floor of a class is that of any one
# member. Each claim's function gives it in words, and names the fields that it has decided.
def floor_claim(s: Scenario, key: Any, part: Part, answer: Part) -> tuple[str, list[str]]:
    inputs, fields = answer["inputs"], ["certificate"]
    words = f"no test has power 1 - {float(s.beta)}"
    if "M" in inputs:
        tau, most = s.tau * s.sigma, number(inputs["M"])
        rho = number(inputs.get("rho") or part["rho"])
        rho = most**2 / 4 if is_float_of(rho, most**2 / 4) else rho
        require(tau <= most and s.eps * (1 - s.eps) * tau**2 >= rho, "the class")
        words += f" against a member with d >= {float(rho)},"
        fields += [] if "rho" in inputs else ["rho"]
    if "n" not in inputs:  # the first n that is not ruled out, which `size` saves twice
        s.n = max(s.n, 0 if key == "floor" else answer["impossible_below"]) - 1
    check_floor(s, part["certificate"])
    return f"{words} {'at' if 'n' in inputs else 'below'}", fields


def power_claim(s: Scenario, key: Any, part: Part, answer: Part) -> tuple[str, list[str]]:
    by_one_rank = "q" in part["certificate"] and not s.known_mean
    require(by_one_rank or "resolution" in part["certificate"], "the kind of certificate")
    (check_one_rank if by_one_rank else check_whole_test)(s, part["certificate"])
    return f"the spacing test has power 1 - {float(s.beta)} or more at", ["certificate"]


def theorem_claim(s: Scenario, key: Any, part: Part, answer: Part) -> tuple[str, list[str]]:
    inputs = answer["inputs"]
    if key != "paper":  # the theorem of `check`, or `eval member`, which has no condition on n
        usual = number(part["level"]) * len(s.ranks) == s.alpha
        require(usual, "all of it, since its level is not alpha/K", "not covered")
        check_theorem(s, part, needs_n=key == "6.1")
        witnessed = ["k", "witness"] if part["ranks"] else []
        fields = ["verdict", "ranks", "level", "best_power", *witnessed]
        return f"Theorem 6.1's condition {part['verdict']} at", fields
    check_theorem(s, {})
    if "n" not in inputs:
        check_theorem(Scenario(inputs | {"n": s.n - 1}), {"verdict": "fails"})
        check_theorem(Scenario(inputs | {"n": part["n_stable"] or s.n}), {})
    return "Theorem 6.1's condition holds at", []


def choose_claim(key: Any, part: Part, inputs: Part) -> Callable[..., Any] | None:
    options = set(inputs) - {*SCENARIO, "sharp", "target", "balance"}
    if key in (("floor",) if "M" in inputs else ("impossible", "impossible_below")):
        allowed = options <= {"known_mean", "test", "hc_fraction", "rho", "M"}
        return floor_claim if allowed and part.get("certificate") else None
    if inputs.get("sigma") == "unknown":
        return None
    if key == "proved" or {"inputs", "interval"} <= part.keys():
        return power_claim if options <= {"known_mean"} and part.get("certificate") else None
    is_theorem = key in ("paper", "6.1") or {"inputs", "required"} <= part.keys()
    return theorem_claim if is_theorem and options <= {"M"} else None


def check(key: Any, part: Part, answer: Part) -> dict[str, str]:
    inputs = answer.get("inputs", {})
    if inputs.get("density", "").startswith("scipy"):
        return {"not covered": f"all of it, since it knows no density named {inputs['density']}"}
    own = {name: part[name] for name in ("n", "eps", "tau") if part.get(name) is not None}
    claim, given, known = choose_claim(key, part, inputs), own | inputs, {*own, *LABELS}
    if claim is power_claim and part is answer:
        given["beta"] = 1 - max(number(part["power"]), number(part["interval"][0]))
        known.add("power")
    elif claim and key == "floor" and "tau" in own:
        if is_float_of(own["tau"], inputs["M"]):
            given["tau"] = inputs["M"]
        if "beta" not in inputs:
            given["beta"] = 1 - number(part["power"])
            known.add("power")
    if not claim or not given.keys() >= set(SCENARIO):
        return {"not covered": "all of it"}
    s, at = Scenario(given), "n = {n}, eps = {eps}, tau = {tau}".format_map(given)
    require(all(is_float_of(own[name], given[name]) for name in own), at)
    words, fields = claim(s, key, part, answer)
    rest = [name for name in part if name not in {*known, *fields} and says_something(part[name])]
    return {"holds": f"{words} {at}"} | ({"not covered": f"its {', '.join(rest)}"} if rest else {})


def says_something(value: Any) -> bool:
    return value is not None and value is not False and value != []


def is_float_of(saved: Any, value: Any) -> bool:
    return abs(number(saved) - number(value)) <= number(value) / 2**52


def verdicts(value: Any, path: list[Any], answer: Any) -> Iterator[tuple[Any, ...]]:
    part: Any = dict(enumerate(value)) if isinstance(value, list) else value
    if "inputs" in part and "inputs" in answer and path[-1] not in ("real_power", "variance_power"):
        yield path, "undecided", "inputs inside an answer that has its own"
    answer = part if "inputs" in part else answer
    for name in ("ceiling", "hopeless", "impossible_below"):  # these have no grade of their own
        repeated = name == "impossible_below" and isinstance(part.get("impossible"), dict)
        if says_something(part.get(name)) and not (repeated or isinstance(part[name], dict)):
            yield [*path, name], "not covered", "all of it"
    if "certified" in (part.get("grade"), part.get("range_grade")):
        try:
            yield from ((path, *line) for line in check(path and path[-1], part, answer).items())
        except Refusal as refusal:
            yield path, *refusal.args
    for key, item in part.items():
        if isinstance(item, dict | list) and key != "certificate":
            yield from verdicts(item, [*path, key], answer)


def once_each(pairs: list[tuple[str, Any]]) -> Part:
    if len(dict(pairs)) < len(pairs):
        raise ValueError("an object has the same key twice")
    return dict(pairs)


def main(path: str) -> int:
    with open(path, "rb") as file:
        answer = json.loads(file.read(32 * 10**6), parse_float=str, object_pairs_hook=once_each)
    seen = set()
    require(answer.get("format_version", 1) in (1, 2), "the format's version")
    for keys, verdict, words in verdicts(answer, [], {}):
        print(f"{verdict:12}", json.dumps(f"{'.'.join(map(str, keys)) or 'answer'}: {words}")[1:-1])
        seen.add(verdict)
    passed = seen - {"not covered"} == {"holds"}
    print("Each covered claim holds." if passed else "NOT confirmed.")
    return 0 if passed else 1


if __name__ == "__main__":
    try:
        sys.exit(main(*sys.argv[1:]))
    except Exception as error:
        print(f"error: FILE must be a whole answer of mixbounds: {error!a:.200}", file=sys.stderr)
        sys.exit(2)
