"""The paper's guarantees, boundaries and simulation study, each set against what happens."""
