"""Putting queries to z3 and cvc5."""
