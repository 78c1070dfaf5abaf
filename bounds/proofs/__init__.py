"""The paper's proofs as data, and the checks that read them."""
