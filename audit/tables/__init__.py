"""Reading users' files of objective vectors."""
