"""Prints fill_weights.csv: 200 simulated jars with σ = 2 g, one in ten overfilled by 5 g."""

import numpy as np

rng = np.random.default_rng(0)
grams = rng.normal(250, 2, 200) + 5 * (rng.random(200) < 0.1)
print("grams", *(f"{weight:.2f}" for weight in grams), sep="\n")
