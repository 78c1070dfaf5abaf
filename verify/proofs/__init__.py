"""What the proofs cost against the real test, and the paper's errors recomputed."""
