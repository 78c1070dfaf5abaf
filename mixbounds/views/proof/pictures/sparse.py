"""The pictures for the theorems of section 4, each with its caption."""

import math

from mixbounds.render.drawing import Drawing, Place
from mixbounds.views.proof.sketching import BLUE, GREEN, RED, Curve, Panel, drawing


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


def theorem_4_1() -> tuple[Drawing, str]:
    delta, r, log_n = 0.58, 0.16, 12
    tau = math.sqrt(2 * r * log_n)
    title = "The rare component shows in the far tail"
    tails = _components(title, lambda x: -(x**2) / 2, tau, delta * log_n, 2 * tau, (-1.5, 5.3))

    def signal(Delta: float) -> float:
        return 1 - delta - max(math.sqrt(Delta) - math.sqrt(r), 0) ** 2

    race = _exponents(
        "count, as a power of $n$", signal, lambda D: (1 - D) / 2, (0, 0.6), 4 * r, "$4r$"
    )
    race.label(0.33, 0.42, "signal", RED, "left")
    race.label(0.42, 0.22, "noise $√k$", BLUE, "right")
    return drawing(tails, race), (
        f"At $δ = {delta}$ and $r = {r}$. The tail beyond $u$ holds about $k$ observations of the "
        "main component, give or take $√k$. The signal is the number that the rare component "
        "adds. Signal over noise is $n^γ$, and $γ$ is largest at $Δ = 4r$ and vanishes on the "
        "boundary."
    )


def theorem_4_2() -> tuple[Drawing, str]:
    delta, r, log_n = 0.6, 0.5, 12
    title = "Beyond the shift the two tails are parallel"
    tails = _components(title, lambda x: -abs(x), r * log_n, delta * log_n, 7.5, (-2, 12))
    race = _exponents(
        "share of the tail, as a power of $n$",
        lambda Delta: min(Delta, r) - delta,
        lambda Delta: (Delta - 1) / 2,
        (-0.62, 0.1),
        r,
        "$r$",
    )
    race.label(0.4, -0.15, "signal", RED, "right")
    race.label(0.58, -0.29, "noise $1/√k$", BLUE, "left")
    return drawing(tails, race), (
        f"At $δ = {delta}$ and $r = {r}$. Once $u$ is beyond $τ$, going further out adds nothing "
        "to the rare component's share of the tail, and only makes the tail noisier. So the "
        "margin $γ$ is largest just beyond $Δ = r$."
    )
