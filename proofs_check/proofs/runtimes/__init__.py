"""The runtime proofs, as data. `textbook` holds all that they take on trust; `engines.drift` checks the rest."""
