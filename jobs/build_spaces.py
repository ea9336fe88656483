"""Build the spaces.

spark-submit jobs/build_spaces.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("build_spaces")
