"""How results show themselves: as DataFrames, summaries and figures."""
