"""Exhaustive breadth-first search of every reachable transition, on spec itself."""
