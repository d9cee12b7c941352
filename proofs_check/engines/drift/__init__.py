"""Runtime bounds, from a survival lemma, facts about one offspring, and a textbook theorem."""
