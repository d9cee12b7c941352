"""Results written up as a paper's appendix. It describes what the engines checked, and no verdict depends on it."""
