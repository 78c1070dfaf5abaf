"""One module per result of the paper, each with its `ARGUMENT`."""
