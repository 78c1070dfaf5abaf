"""The theorems' hypotheses, decided for given inputs."""
