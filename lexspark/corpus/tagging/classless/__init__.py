"""Prose in a language other than English, to sentences of lemmas that have no classes."""
