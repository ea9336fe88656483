"""The ways to choose dimensions. Each returns column indices and its evidence."""
