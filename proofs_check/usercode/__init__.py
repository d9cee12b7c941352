"""Loading users' code, and every guard around it."""
