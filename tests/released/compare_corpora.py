"""Tell which words two corpora use differently, how, and how surely.

spark-submit jobs/compare_corpora.py RUN FIRST SECOND --out DIR

Reads   RUN: a space, the embedding and the counts; and the corpora FIRST and SECOND
Writes  DIR/changes.json, DIR/changes.csv and DIR/comparison.html
"""

from lexspark.cli.compare import comparison_job
from lexspark.pipeline.usage import comparing
from lexspark.pipeline.usage.sides import Reader
from lexspark.usage.answers import Comparison


def compare_corpora(reader: Reader, question: comparing.Question) -> Comparison:
    # Spark parses each side once, counts its words and finds where its documents lie.
    sides = comparing.read_sides(reader, question)
    choice = comparing.choose_words(reader, sides, question.words, question.min_count)
    # Spark deals each side's documents into 32 groups, and sums each word's contexts in each.
    sums = comparing.sum_contexts(reader, sides, choice)
    # On the driver, the sums give the size of a change, and the spread between groups its p.
    measures = comparing.measure_change(reader, sums, choice)
    # Spark picks, for each word, the sentences that lie furthest from the other side's.
    examples = comparing.find_examples(reader, sides, choice, measures)
    comparison = comparing.rank(reader, sides, choice, sums, measures, examples)
    comparing.write(reader, comparison, question.out)
    return comparison


if __name__ == "__main__":
    comparison_job(compare_corpora)
