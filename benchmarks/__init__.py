"""Speed and quality beside the peers. Every figure is a ratio or a score from one run."""
