"""Whole processes, beside one that only imports scipy.optimize."""

import contextlib
import statistics
import tempfile
from functools import partial

from timing import best_of, print_table, python

LINES = (
    "--help",
    "eval rho-star --n 1000 --M 1",
    "check --n 2000 --eps 0.25 --tau 2",
    "check --n 2000 --eps 0.25 --tau 2 --plot plane.png",
    "compare --eps 0.25 --tau 1.5",
    "prove 6.1",
    "prove 4.1",
    "prove 3.2 --n 2000 --eps 0.25 --tau 2",
    "report --n 2000 --eps 0.25 --tau 2 --out report.html",
    "size --rho 0.1 --M 1",
    "size --rho 0.5 --M 3",
    "size --rho 0.02 --M 2",
    "size --rho 0.3 --M 6",
    "detect --n 1000 --M 1",
    "detect --n 100 --M 3",
    "detect --n 1e6 --M 1",
    "power --n 2153 --rho 0.1 --M 1",
    "power --n 260 --rho 0.3 --M 6",
    "size --eps 0.25 --tau 2",
    "size --eps 0.34 --tau 3.4 --density laplace",
    "size --eps 0.05 --tau 1",
    "size --eps 0.25 --tau 2 --density t:5",
    "size --eps 0.25 --tau 2 --density cauchy",
    "size --eps 0.25 --tau 0.03",
    "size --eps 0.5 --tau 0.05 --density laplace",
    "size --eps 1e-6 --tau 0.01",
    "size --eps 0.25 --tau 2 --density cauchy --alpha 1e-4 --power 0.9999",
)


def main() -> None:
    rows = []
    for line in LINES:
        # In turn, since the machine's speed drifts within a minute.
        pair = (("-c", "import scipy.optimize"), ("-m", "mixbounds", *line.split()))
        runs = [[best_of(1, partial(python, *words)) for words in pair] for _ in range(3)]
        seconds = statistics.median(own for _, own in runs)
        ratio = statistics.median(own / baseline for baseline, own in runs)
        rows.append([f"`mixbounds {line}`", f"{seconds:.2f}", f"{ratio:.1f}"])
    print_table(["process", "seconds", "ratio"], rows)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        main()
