"""Pickles name a class by its module, and the first release had results here."""
