"""The idea of each proof in a picture.

The curves are the real ones, at values chosen so that the effect can be seen. The null is blue,
the mixture red, and what the proof gains green.
"""

import math
from functools import cache
from statistics import NormalDist

from mixbounds.render.blocks import Figure
from mixbounds.render.drawing import Place
from mixbounds.render.marks import prose
from mixbounds.views.proof.sketching import BLACK, BLUE, GREEN, GREY, RED, Curve, Panel, drawing

Picture = tuple[list[Panel], str]
"""The panels, and their caption."""

normal_density = NormalDist().pdf


def normal_tail(x: float) -> float:
    return NormalDist().cdf(-x)


def mixed(f: Curve, eps: float, tau: float) -> Curve:
    """The mixture of two shifted copies, centred at its mean."""
    return lambda x: (1 - eps) * f(x + eps * tau) + eps * f(x - (1 - eps) * tau)


def _sample(
    panel: Panel, sf: Curve, n: int, height: float, colour: str, window: Place
) -> list[float]:
    """Dots at evenly spaced quantiles: a sample with no noise in it, grey in the window."""
    grid = [i / 100 for i in range(-600, 601)]
    values = [next(x for x in grid if 1 - sf(x) >= (i + 0.5) / n) for i in range(n)]
    for x in values:
        panel.dot(x, height, GREY if window[0] < x < window[1] else colour, radius=1.3)
    return values


def theorem_6_1() -> Picture:
    n, k, half = 30, 4, 1.45

    def window(title: str, eps: float, colour: str, masses: tuple[str, str]) -> Panel:
        pdf, sf = mixed(normal_density, eps, 2.8), mixed(normal_tail, eps, 2.8)
        panel = Panel(title, (-4.2, 4.6), (-0.12, 0.5), place=1 if eps else 0)
        for side, mass in zip((-1, 1), masses, strict=True):
            span = (half, 4.6) if side > 0 else (-4.2, -half)
            panel.shade(pdf, colour, span, down_to=lambda x: 0)
            panel.guide([(side * half, -0.06), (side * half, 0.46)])
            panel.label(side * 2.9, 0.15 if eps else 0.09, mass, colour)
        panel.curve(pdf, colour)
        panel.measure((-half, 0.44), (half, 0.44))
        panel.label(0, 0.455, "$t$")
        values = _sample(panel, sf, n, -0.035, colour, (-half, half))
        panel.measure((values[k - 1], -0.09), (values[n - k], -0.09), colour)
        panel.label(0, -0.165, "spacing $> t$" if eps else "spacing $< t$", colour)
        return panel

    null = window("Null: under $k$ values on each side", 0, BLUE, ("$p_k$", "$p_k$"))
    mixture = window("Mixture: at least $k$ on each side", 0.35, RED, ("$m_2$", "$m_1$"))
    return [null, mixture], (
        f"The same window of width $t$ over both laws, with {n} observations and $k = {k}$. The "
        "spacing runs from the $k$-th smallest to the $k$-th largest. Only the mixture has enough "
        "mass on both sides to stretch it beyond the window."
    )


def lemma_a_1() -> Picture:
    n, k, c = 40, 9, 1.28
    line = Panel("The $k$-th largest passes $c$ only if $k$ values do", (-3, 3.2), (-0.07, 0.45))
    line.shade(normal_density, BLUE, (c, 3.2), down_to=lambda x: 0)
    line.curve(normal_density, BLUE)
    values = _sample(line, normal_tail, n, -0.035, BLUE, (-math.inf, c))
    line.dot(values[n - k], -0.035, RED, radius=2.4)
    line.label(values[n - k] + 0.2, -0.12, "$k$-th largest", RED, "right")
    line.tick(c, "$c$", 0.3)
    line.label(2.05, 0.08, "mass $p$", BLUE, "left")
    p = normal_tail(c)
    counts = Panel("That count is binomial, and rarely so large", (-0.6, 14), (0, 0.28), place=1)
    counts.area([(k - 0.5, 0), (k - 0.5, 0.21), (14, 0.21), (14, 0)], GREY)
    counts.axes("values beyond $c$")
    for j in range(13):
        chance = math.comb(n, j) * p**j * (1 - p) ** (n - j)
        counts.bar(j, chance, RED if j >= k else BLUE)
    counts.tick(n * p, "$np$")
    counts.tick(k, "$k$")
    counts.measure((n * p, 0.23), (k, 0.23))
    counts.label((n * p + k) / 2, 0.245, "$z ≥ √(2kλ)$")
    counts.label(11.3, 0.1, "chance $≤ α$", RED)
    return [line, counts], (
        f"With $n = {n}$, $k = {k}$ and $p = 0.1$, so that the tail can be seen; the lemma keeps "
        "$p$ smaller. Bernstein's inequality bounds the red bars by the distance $z$ from the "
        "mean."
    )


def lemma_a_2() -> Picture:
    def bell(x: float) -> float:
        return math.exp(-(x**2) / 2) / 2

    s, mass = 1.8, 0.18
    half = -NormalDist().inv_cdf(mass)
    panel = Panel("The tail falls sooner than the bell curve", (-0.35, 3), (0, 0.52), count=1)
    panel.axes()
    panel.shade(bell, GREEN, (0, 3), down_to=normal_tail)
    panel.curve(normal_tail, BLUE, (0, 3))
    panel.curve(bell, GREEN, (0, 3))
    for x, y, across, up in ((half, mass, "$t/2$", "$p_k$"), (s, bell(s), "$s$", "$n^(-Δ)/2$")):
        panel.guide([(0, y), (x, y)])
        panel.label(-0.04, y - 0.01, up, BLACK, "right")
        panel.tick(x, across, y)
        panel.dot(x, y, BLACK)
    panel.tick(0, "$0$", 0.5)
    panel.label(0.42, 0.28, "$Q(x)$", BLUE, "right")
    panel.label(0.95, 0.34, "$exp(-x²/2)/2$", GREEN, "left")
    return [panel], (
        "The tail $Q$ lies under half the bell curve, and it has only to fall to $p_k$, which is "
        "the higher of the two levels. For both reasons $t/2$ comes before $s$."
    )


def theorem_3_1() -> Picture:
    shapes = Panel("With equal means, the two laws barely differ", (-3.6, 3.6), (0, 0.45))
    shapes.axes()
    shapes.curve(normal_density, BLUE)
    shapes.curve(mixed(normal_density, 0.5, 1), RED)
    shapes.curve(lambda x: normal_density(x + 0.5) / 2, RED, dashed=True)
    shapes.tick(-0.5, "$-√ρ$")
    shapes.curve(lambda x: normal_density(x - 0.5) / 2, RED, dashed=True)
    shapes.tick(0.5, "$√ρ$")
    shapes.label(-0.8, 0.38, "null", BLUE, "right")
    shapes.label(1.3, 0.24, "mixture", RED, "left")

    def miss(x: float) -> float:
        return 0.95 - math.sqrt(2 * (1 - math.exp(-(x**2))))

    edge, end = (math.sqrt(-math.log(1 - gap**2 / 2)) for gap in (0.9, 0.95))
    bound = Panel("So every test misses until $n d²$ is large", (0, 1), (0, 1.15), place=1)
    bound.axes("separation $d$", "chance of a miss")
    bound.shade(miss, GREY, (0, end))
    bound.curve(miss, RED, (0, end))
    bound.guide([(0, 0.05), (1, 0.05)])
    bound.label(0.97, 0.09, "$β$")
    bound.label(0.06, 0.93, "$1 - α$", BLACK, "left")
    bound.label(0.22, 0.25, "no test is here", GREY)
    bound.label(0.38, 0.52, "Le Cam's bound", RED, "left")
    bound.dot(edge, 0.05, BLACK)
    bound.tick(edge, "$ρ*$")
    return [shapes, bound], (
        "Left: the hard mixture at $ρ = 1/4$, with its two halves dashed. Right: the least "
        "chance of a miss that the proof leaves to any test. It stays above $β$ up to $ρ*$."
    )


def theorem_3_2() -> Picture:
    u, eps, tau = 1.3, 0.4, 1.7
    ends = [(x, normal_tail(x)) for x in (u - (1 - eps) * tau, u + eps * tau)]
    chord = eps * ends[0][1] + (1 - eps) * ends[1][1]
    tail = Panel("A convex tail gains from being split", (0, 2.6), (0, 0.52))
    tail.axes()
    tail.curve(normal_tail, BLUE)
    tail.line(ends, RED)
    for (x, y), name in zip(ends, ("$u - (1 - ε)τ$", "$u + ετ$"), strict=True):
        tail.dot(x, y, RED)
        tail.tick(x, name, y)
    tail.tick(u, "$u$", normal_tail(u))
    tail.measure((u, normal_tail(u)), (u, chord), GREEN)
    tail.label(u + 0.08, chord + 0.015, "gain $≥ g d/2$", GREEN, "left")
    tail.label(0.15, 0.47, "null tail $Q$", BLUE, "left")
    tail.label(0.85, 0.29, "mixture", RED, "left")

    def noise(n: float) -> float:
        return math.sqrt(math.log(math.log(n)) / n)

    enough = 900
    race = Panel("The gain stays, while the noise falls", (60, 2400), (0, 0.19), place=1)
    race.axes("sample size $n$", "mass")
    race.shade(lambda n: noise(enough), GREEN, (enough, 2400), down_to=noise)
    race.curve(noise, BLUE)
    race.line([(60, noise(enough)), (2400, noise(enough))], GREEN)
    race.label(260, 0.11, "needed, of order $√(log log n / n)$", BLUE, "left")
    race.label(2400, noise(enough) + 0.006, "gain", GREEN, "right")
    race.tick(enough, "enough", noise(enough))
    return [tail, race], (
        "Left: the mixture's mass beyond $u$ is a weighted mean of two values of $Q$, so it lies "
        "on the chord, above the curve. The same happens in the lower tail. Right: Theorem 6.1 "
        "applies once that gain exceeds the mass that it asks for."
    )


def proposition_3_1() -> Picture:
    null, mixture, critical = NormalDist(0, 1), NormalDist(4.4, 1.35), 1.9
    panel = Panel("The law of the sample variance $S²$", (-3.5, 9), (0, 0.53), count=1)
    panel.axes()
    panel.shade(mixture.pdf, RED, (-1, critical))
    panel.shade(null.pdf, BLUE, (critical, 4))
    panel.curve(null.pdf, BLUE, (-3.5, 4))
    panel.curve(mixture.pdf, RED, (-1, 9))
    for x, name in ((0, "$v$"), (critical, "$v + h$"), (mixture.mean, "$v + d$")):
        panel.tick(x, name, 0.46)
    for start, end, name in ((0, critical, "$h$"), (critical, mixture.mean, "$d - h$")):
        panel.measure((start, 0.44), (end, 0.44))
        panel.label((start + end) / 2, 0.46, name)
    panel.label(-1.3, 0.25, "null", BLUE, "right")
    panel.label(5.9, 0.2, "mixture", RED, "left")
    panel.label(2.55, 0.04, "$≤ α$", BLUE, "left")
    panel.label(1.2, 0.04, "$≤ β$", RED, "right")
    return [panel], (
        "Mixing moves the sample variance by $d$, while both laws have a width of order $1/√n$. "
        "Chebyshev's inequality bounds the two shaded tails: the distance $h$ pays for the level, "
        "and the rest of $d$ for the power."
    )


def corollary_3_1() -> Picture:
    race = Panel("A power of $n$ leaves every constant behind", (0, 1), (-1, 1.15))
    race.axes("$log n$", "$log(d√n)$")

    def enough(x: float) -> float:
        return 0.12 + 0.05 * math.log(math.log(3 + 40 * x))

    race.shade(lambda x: 1.15, GREEN, (0, 1), down_to=enough)
    race.shade(lambda x: -0.2, RED, (0, 1))
    race.line([(0, -0.05), (1, 0.95)], GREEN)
    race.line([(0, -0.05), (1, -0.9)], RED)
    race.label(0.6, 0.68, "$r < r*$", GREEN, "right")
    race.label(0.6, -0.74, "$r > r*$", RED, "right")
    race.label(0.98, 0.27, "both tests work", GREEN, "right")
    race.label(0.98, -0.38, "no test works", RED, "right")
    plane = Panel("So the exponents alone decide", (0, 0.55), (0, 0.34), place=1)
    plane.area([(0, 0), (0, 0.25), (0.5, 0)], GREEN)
    plane.area([(0, 0.25), (0, 0.34), (0.5, 0.34), (0.5, 0)], RED)
    plane.axes("$δ$, for the weight $n^(-δ)$", "$r$, for the shift $n^(-r)$")
    plane.line([(0, 0.25), (0.5, 0)], BLACK)
    plane.tick(0, "$0$")
    plane.tick(0.5, "$1/2$")
    plane.label(0.25, 0.145, "$r* = 1/4 - δ/2$", BLACK, "left")
    plane.label(0.13, 0.05, "detected", GREEN)
    plane.label(0.36, 0.24, "not detected", RED)
    return [race, plane], (
        "Left: the results of section 3 leave only a thin band open, and $d√n$ is nearly a power "
        "of $n$, so it soon leaves that band on one side. Right: the side that it takes."
    )


def _components(
    title: str, log_density: Curve, tau: float, drop: float, u: float, x: Place
) -> Panel:
    """The two components on a logarithmic scale, the rare one lower by `drop`."""
    floor = log_density(x[1])
    panel = Panel(title, x, (floor, -0.2 * floor))
    panel.axes(up="log density")

    def rare(point: float) -> float:
        return max(log_density(point - tau) - drop, floor)

    grid = (x[0] + (x[1] - x[0]) * i / 400 for i in range(401))
    start, *_, end = (point for point in grid if rare(point) > floor)
    panel.shade(log_density, BLUE, (u, x[1]), down_to=rare)
    panel.shade(rare, RED, (u, x[1]))
    for f, colour, (first, peak, last) in (
        (log_density, BLUE, (x[0], 0, x[1])),
        (rare, RED, (start, tau, end)),
    ):
        panel.curve(f, colour, (first, peak))
        panel.curve(f, colour, (peak, last))
    panel.tick(0, "$0$")
    panel.tick(tau, "$τ$", rare(tau))
    panel.tick(u, "$u$", log_density(u))
    panel.label(0.42 * x[1], log_density(0.38 * x[1]), "main component", BLUE, "left")
    panel.label(0.75 * tau, rare(0.75 * tau) - 0.05 * floor, "rare", RED, "right")
    return panel


def _exponents(up: str, signal: Curve, noise: Curve, y: Place, best: float, name: str) -> Panel:
    """Signal and noise as powers of n, against the rank's exponent Δ."""
    panel = Panel("At the best rank the signal beats the noise", (0, 1), y, place=1)
    panel.axes("$Δ$, for the rank $k ≈ n^(1-Δ)$", up)
    ahead = [i / 100 for i in range(101) if signal(i / 100) >= noise(i / 100)]
    for span in ((ahead[0], best), (best, ahead[-1])):
        panel.shade(signal, GREEN, span, down_to=noise)
    panel.curve(noise, BLUE)
    for span in ((0, best), (best, 1)):
        panel.curve(signal, RED, span)
    panel.tick(0, "$0$")
    panel.tick(1, "$1$")
    panel.tick(best, name, noise(best))
    panel.measure((best, noise(best)), (best, signal(best)), GREEN)
    panel.label(best + 0.02, signal(best) + 0.015, "margin $γ$", GREEN, "left")
    return panel


def theorem_4_1() -> Picture:
    delta, r, log_n = 0.58, 0.16, 12
    tau = math.sqrt(2 * r * log_n)
    title = "The rare component shows in the far tail"
    tails = _components(title, lambda x: -(x**2) / 2, tau, delta * log_n, 2 * tau, (-1.5, 5.3))

    def signal(Delta: float) -> float:
        return 1 - delta - max(math.sqrt(Delta) - math.sqrt(r), 0) ** 2

    up = "count, as a power of $n$"
    race = _exponents(up, signal, lambda Delta: (1 - Delta) / 2, (0, 0.6), 4 * r, "$4r$")
    race.label(0.33, 0.42, "signal", RED, "left")
    race.label(0.42, 0.22, "noise $√k$", BLUE, "right")
    return [tails, race], (
        f"At $δ = {delta}$ and $r = {r}$. The tail beyond $u$ holds about $k$ observations of the "
        "main component, give or take $√k$. The signal is the number that the rare component "
        "adds. Signal over noise is $n^γ$, and $γ$ is largest at $Δ = 4r$ and vanishes on the "
        "boundary."
    )


def theorem_4_2() -> Picture:
    delta, r, log_n = 0.6, 0.5, 12
    title = "Beyond the shift the two tails are parallel"
    tails = _components(title, lambda x: -abs(x), r * log_n, delta * log_n, 7.5, (-2, 12))

    def signal(Delta: float) -> float:
        return min(Delta, r) - delta

    up = "share of the tail, as a power of $n$"
    race = _exponents(up, signal, lambda Delta: (Delta - 1) / 2, (-0.62, 0.1), r, "$r$")
    race.label(0.4, -0.15, "signal", RED, "right")
    race.label(0.58, -0.29, "noise $1/√k$", BLUE, "left")
    return [tails, race], (
        f"At $δ = {delta}$ and $r = {r}$. Once $u$ is beyond $τ$, going further out adds nothing "
        "to the rare component's share of the tail, and only makes the tail noisier. So the "
        "margin $γ$ is largest just beyond $Δ = r$."
    )


_PICTURES = {
    "6.1": theorem_6_1,
    "3.1": theorem_3_1,
    "3.2": theorem_3_2,
    "P3.1": proposition_3_1,
    "C3.1": corollary_3_1,
    "4.1": theorem_4_1,
    "4.2": theorem_4_2,
    "A.1": lemma_a_1,
    "A.2": lemma_a_2,
}


@cache
def picture(result: str) -> Figure:
    """For a result's short name, such as "6.1"."""
    panels, caption = _PICTURES[result]()
    return Figure("idea", drawing(panels), prose(caption))
