"""The statistics of a word's uses. They take some dozens of words at once, to spare the calls."""
