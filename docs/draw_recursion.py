"""Draws one step of the whole test's recursion, from the second checker's own matrices."""

from pathlib import Path

import numpy as np
from scipy import stats

import verify
from mixbounds.plots.style import BLACK, BLUE, VERMILION, new_figure, to_bytes
from mixbounds.second_checker import Recursion, Scenario, number

N, K, RESOLUTION = 200, 8, 8
INPUTS = {"n": N, "alpha": "0.05", "beta": "0.2", "eps": 0, "tau": 0, "sigma": 1}


def draw(path: Path) -> None:
    scenario = Scenario(INPUTS | {"density": "gaussian"})
    step = Recursion(scenario, scenario.null, True, RESOLUTION)
    qs = dict(zip(scenario.ranks, verify.calibrate(n=N).critical_values, strict=True))
    accepts = np.ones((len(step.corners(1)),) * 2)
    for k in scenario.ranks[: K.bit_length()]:
        kernel = np.array(step.kernel(k).tolist(), float) / step.one
        values = [[int(it * step.one) for it in row] for row in accepts]
        means = np.array([*step.cell_means(values, k, number(qs[k]))], float) / step.one
        means = means.reshape(kernel.shape[1], -1)
        accepts = kernel @ means @ kernel.T
    ts, xs = (np.array(step.corners(k)) * float(step.unit) for k in (K, 2 * K))

    figure, (first, middle, last) = new_figure(1, 3, (11, 3.6))
    shade = {"cmap": "Blues", "vmin": 0, "vmax": 1.15}
    first.pcolormesh(ts, ts, 1 - means, edgecolors="#bbbbbb", linewidth=0.01, **shade)
    mesh = last.pcolormesh(xs, xs, 1 - accepts, shading="gouraud", **shade)
    figure.colorbar(
        mesh,
        label="chance of rejecting",
        boundaries=np.linspace(0, 1, 51),
        format="%.1f",
        ticks=[0, 0.5, 1],
    )
    for axes, k, ends in ((first, K, ts), (last, 2 * K, xs)):
        log_a = np.linspace(ends[0], ends[-1], 200)
        log_b = stats.norm.logsf(stats.norm.ppf(np.exp(log_a)) + qs[k])
        axes.plot(log_a, log_b, color=VERMILION, label=f"rank {k} rejects below this")
        limits = np.log(k / N) + np.array([-4.6, -0.4]) / np.sqrt(k)
        axes.set(xlim=limits, ylim=limits, xlabel="log a", ylabel="log b")
        axes.legend(loc="upper right")
        axes.grid(False)
    first.set_title(f"1. The mean of $R_{{{K}}}$ on each cell")
    last.set_title(f"3. $S_{{{2 * K}}}$, from $P\\,\\bar R\\,P^T$ at the corners")

    row = 2 * len(xs) // 3
    t = np.linspace(ts[0], ts[-1], 400)
    density = stats.beta.pdf(np.exp(t - xs[row]), K, K) * np.exp(t - xs[row])
    middle.stairs(
        kernel[row] / np.diff(ts), ts, fill=True, color=BLUE, alpha=0.4, label="a row of $P$"
    )
    middle.plot(t, density, color=BLACK, label="the true law")
    middle.set(xlim=(xs[row] - 2, xs[row]), xlabel=f"log a at rank {K}", ylabel="density")
    middle.set_title(f"2. Given log a = {xs[row]:.1f} at rank {2 * K}")
    middle.legend(loc="upper left")
    path.write_bytes(to_bytes(figure, "png", dpi=110))


if __name__ == "__main__":
    draw(Path(__file__).parent / "figures" / "recursion.png")
