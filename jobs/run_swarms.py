"""Run the restarts of the binary particle swarm, and find the golden words.

spark-submit jobs/run_swarms.py --corpus PATH --out RUN
"""

from lexspark.cli import job

if __name__ == "__main__":
    job("run_swarms")
