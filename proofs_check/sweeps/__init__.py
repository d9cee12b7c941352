"""`sweep`: a grid of models, its runs, its table and its plot."""
