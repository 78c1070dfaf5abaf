"""What some eighty varied commands print, to hold a restructuring to.

    python benchmarks/transcripts.py FOLDER

writes each one's text, JSON and CSV there. Run it before and after, and compare the two folders.
"""

import contextlib
import io
import sys
from pathlib import Path

from mixbounds.cli.main import cli
from mixbounds.display import as_text

MIXTURE = "--eps 0.25 --tau 2"
QUICK = "--replicates 2000"
LINES = f"""
size {MIXTURE}
size {MIXTURE} --sharp
size {MIXTURE} --known-mean
size --eps 0.4 --tau 4 --known-mean --sharp
size --eps 0.05 --tau 2.5 --power 90% --alpha 0.01
size --eps 0.7 --mu1 10 --mu2 16 --sigma 2
size --eps 0.34 --tau 3.4 --density laplace
size --eps 0.25 --tau 3 --density t:5
size --eps 0.25 --tau 4 --density cauchy --only proved
size --eps 0.25 --tau 4 --density logistic --only exact
size --eps 0.25 --tau 3 --density scipy:hypsecant --only paper
size --eps 1e-9 --tau 2.31 --power 0.6
size --eps 1e-20 --tau 0.01 --only impossible
size {MIXTURE} --only variance
size {MIXTURE} --test variance
size {MIXTURE} --test ks --known-mean
size {MIXTURE} --test hc --known-mean --hc-fraction 0.5
size --eps 0.25 --tau 3 --test lrt {QUICK}
size --eps 0.25 --tau 4 --sigma unknown {QUICK} --seed 3
size --eps 0.05 --tau 2:3:0.5 --only exact
size --eps 0.001 --tau 1.881165,3 --only paper
size --eps 0.25,0.5 --tau 3 --power 0.8,0.9
size --rho 0.1 --M 1
size --rho 0.5 --M 3,4 --density laplace
size --rho 1 --M 2 --density cauchy
size --rho 2 --M 6 --sigma 2 --only proved
detect --n 1000 --eps 0.05
detect --n 1000 --tau 2
detect --n 49 --eps 0.25 --sharp
detect --n 30 --tau 3 --sharp --only proved
detect --n 100 --eps 0.005
detect --n 2 --tau 3
detect --n 200 --tau 0.3
detect --n 200 --eps 0.2 --known-mean
detect --n 200 --tau 2 --known-mean
detect --n 300 --eps 0.2 --density laplace --sigma 3
detect --n 300 --eps 0.2 --density cauchy --only paper
detect --n 300 --tau 3 --density t:4 --only impossible
detect --n 100 --eps 0.2 --test variance
detect --n 100 --tau 2 --test hc --known-mean
detect --n 50 --eps 0.2 --sigma unknown {QUICK}
detect --n 50 --tau 3 --test lrt {QUICK}
detect --n 1e20 --eps 0.1
detect --n 100,1000 --eps 0.1,0.3 --only exact
detect --n 400 --M 2
detect --n 10 --M 1
detect --n 400,4000 --M 2 --only impossible
power --n 100 --rho 0.5 --M 3
power --n 100,200 --rho 0.5 --M 3 --test variance
power --n 40 {MIXTURE} --target 0.8
power --n 40,80 {MIXTURE} --balance 4 --test variance
power --n 40 {MIXTURE} --target 0.5 --sigma unknown {QUICK}
power --n 1000 --eps 0.001 --tau 4
power --n 100 --tau 0
power --n 100 {MIXTURE} --test variance --true-sigma 1.1
power --n 40 {MIXTURE} --method certify
power --n 40 {MIXTURE} --k 4 --use-t
power --n 40 {MIXTURE} --test ks --known-mean
power --n 40 {MIXTURE} --sigma unknown {QUICK}
power --n 1e15 --eps 1e-12 --tau 4 {QUICK}
power --n 20,40 --eps 0.25 --tau 1:2:1
check --n 2000 {MIXTURE}
check --n 2000 {MIXTURE} --details --use-alpha-n
check --n 1e8 {MIXTURE} --details
check --n 5 {MIXTURE} --M 1.5
check --n 500 --eps 0.3 --tau 5 --density cauchy
check --n 500,5000 {MIXTURE} --density laplace
calibrate --n 100
calibrate --n 16 --method certify --known-mean
compare --eps 0.25 --tau 3 --tests spacing,variance,shapiro {QUICK}
compare --n 30 {MIXTURE} --known-mean {QUICK}
eval rho-star --n 1000 --M 1
calibrate --n 16,32
eval rho-star --n 100:1e4:x10 --M 1,2
eval t --n 1000 --k 64 --symbolic
eval member --n 2000 {MIXTURE}
""".strip().splitlines()


def transcript(line: str) -> str:
    outputs: list[tuple[object, dict[str, bool]]] = []
    with contextlib.redirect_stderr(io.StringIO()):
        cli.main([*line.split(), "--json"], standalone_mode=False, obj=outputs)
    parts = [f"$ mixbounds {line}\n"]
    for form in ("text", "methods", "latex", "csv", "json"):
        with contextlib.suppress(ValueError):  # not every result has every form
            parts += [as_text(result, form, **options) for result, options in outputs]
    return "\n".join(parts)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    folder.mkdir(parents=True, exist_ok=True)
    for number, line in enumerate(LINES):
        (folder / f"{number:02}.txt").write_text(transcript(line), "utf-8")
