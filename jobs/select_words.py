"""Score every column by word selection.

spark-submit jobs/select_words.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("select_words")
