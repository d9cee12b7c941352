"""Running a rule and a property, unchanged, on symbols that stand for the objective values at every n."""
