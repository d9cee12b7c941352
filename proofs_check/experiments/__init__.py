"""Simulating the runs of one model."""
