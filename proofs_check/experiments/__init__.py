"""Simulating runs, of one model or of a grid."""
