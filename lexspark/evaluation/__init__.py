"""Measures of a space: word similarity with intervals, and interpretability."""
