"""Time and memory of reading a data file, beside numpy.loadtxt: `python benchmarks/reading.py`."""

import random
import subprocess
import sys
import tempfile
from pathlib import Path

SIZES = (10**5, 10**6, 10**7)
_FORMS = {
    "one column": ("x", "{1:.15g}", "skiprows=1"),
    "R's CSV": ('"","x"', '"{0}",{1:.15g}', "skiprows=1, delimiter=',', usecols=1"),
}
# Each reading has a process of its own, so that the peak memory is its alone.
_PROGRAM = """
import resource, sys, time
import numpy
from mixbounds.reading.columns import read_column
path, start = sys.argv[1], time.perf_counter()
values = {call}
seconds = time.perf_counter() - start
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
print(seconds, peak * (1 if sys.platform == "darwin" else 1024) / 1e6, len(values), values.sum())
"""


def _write(path: Path, size: int, header: str, row: str) -> None:
    generator = random.Random(0)
    with path.open("w") as file:
        print(header, file=file)
        file.writelines(row.format(it + 1, generator.gauss()) + "\n" for it in range(size))


def _measure(call: str, path: Path) -> tuple[str, list[str]]:
    """The table's two cells, and the count and sum of the values read."""
    command = [sys.executable, "-c", _PROGRAM.format(call=call), str(path)]
    seconds, peak, *digest = subprocess.check_output(command, text=True).split()
    return f"{float(seconds):.2f} | {float(peak):.0f}", digest


def main() -> None:
    print("| file | values | file MB | seconds | peak MB | loadtxt seconds | loadtxt peak MB |")
    print("|---|---:|---:|---:|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "values.csv")
        for form, (header, row, settings) in _FORMS.items():
            for size in SIZES:
                _write(path, size, header, row)
                ours, read = _measure("read_column(path).values", path)
                baseline, expected = _measure(f"numpy.loadtxt(path, {settings})", path)
                if read != expected:
                    raise SystemExit(f"the readers disagree: {read} and {expected}")
                megabytes = path.stat().st_size / 1e6
                print(f"| {form} | {size:,} | {megabytes:.0f} | {ours} | {baseline} |", flush=True)


if __name__ == "__main__":
    main()
