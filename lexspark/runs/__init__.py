"""The run folder: how stages are committed to it, and how users open it."""
