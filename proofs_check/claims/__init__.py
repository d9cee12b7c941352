"""What is asked and answered: claims, their sizes and flags, the effort allowed, and the evidence."""
