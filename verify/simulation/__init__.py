"""Monte Carlo: calibration and power on independent draws, in seeded batches."""
