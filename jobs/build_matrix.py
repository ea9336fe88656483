"""Read the corpus once: the vocabulary, the co-occurrence matrices and the sample.

spark-submit jobs/build_matrix.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("build_matrix")
