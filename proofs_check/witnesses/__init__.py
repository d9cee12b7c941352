"""Building, storing, replaying and explaining a counterexample."""
