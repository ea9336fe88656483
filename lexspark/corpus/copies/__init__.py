"""Copies and near copies of a text, and the units into which they and ids join documents."""
