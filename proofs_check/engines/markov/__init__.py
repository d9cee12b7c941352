"""Exact expected runtimes, from the Markov chain that spec defines."""
