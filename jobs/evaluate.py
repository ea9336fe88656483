"""Score the spaces and the controls, into results.json.

spark-submit jobs/evaluate.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("evaluate")
