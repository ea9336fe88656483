"""Grow the decision trees and apply the rules.

spark-submit jobs/extract_rules.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("extract_rules")
