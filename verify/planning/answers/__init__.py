"""One module for each `Answer`. Each is a `Solver`, and so solves for any unknown."""
