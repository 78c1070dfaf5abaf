"""The command line. A command's module imports nothing heavy until the command runs."""
