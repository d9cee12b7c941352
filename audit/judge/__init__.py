"""Whether a definition permits an answer."""
