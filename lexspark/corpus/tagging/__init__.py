"""Prose to tokens, tags and lemmas."""

# Raise it when any text gets other keys, so that no run mixes the counts of two taggers.
TAGGER_VERSION = 2
