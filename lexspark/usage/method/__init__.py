"""The statistics of one word: plain functions over its uses."""
