"""Write report.html and its tables.

spark-submit jobs/write_report.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("write_report")
