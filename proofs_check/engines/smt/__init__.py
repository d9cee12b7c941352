"""Solver evidence: proofs for every n and μ from named facts, and exhaustive queries for small sizes."""
