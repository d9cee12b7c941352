"""Searching over classes of bit strings in place of the strings, and finding real strings again."""
