"""Embed the words, to choose the head words of pooled and anchored from.

spark-submit jobs/embed_words.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("embed_words")
