"""The figure for each kind of result, as `figure(result)` in a module named after its class."""
