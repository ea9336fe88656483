"""Train the word2vec model behind the features WS and NZ.

spark-submit jobs/train_word2vec.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("train_word2vec")
