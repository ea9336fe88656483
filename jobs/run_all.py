"""Run every stage, from the corpus to the report.

spark-submit jobs/run_all.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("write_report")
