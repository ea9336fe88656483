"""Languages other than English: their names, function words and lemmas."""
