"""Speed and quality beside the peers. Every figure is a ratio or a score from one run."""

import os

# hyperhyper's progress bars would bury the results.
os.environ.setdefault("TQDM_DISABLE", "1")
