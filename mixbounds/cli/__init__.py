"""The command line: one module per command, each importing nothing heavy until it runs."""
