"""Count the near and the rarer contexts that pooled and anchored need.

spark-submit jobs/count_contexts.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("count_contexts")
