"""How formulas are printed. No verdict depends on anything here."""
