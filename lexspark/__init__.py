"""Small, interpretable word vectors in which every dimension is a word."""

__version__ = "0.1.0"
