"""The two certified ends of a plan: what no test can do, and what one rank provably does."""
