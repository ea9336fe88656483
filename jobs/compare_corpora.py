"""Tell which words are used differently in two corpora, among groups, or over time.

spark-submit jobs/compare_corpora.py RUN FIRST SECOND --out DIR
spark-submit jobs/compare_corpora.py RUN CORPUS --by FIELD [--control FIELD] [--cluster FIELD] ...

Reads   RUN: a space, the embedding and the counts; and the corpora
Writes  DIR/changes.json, DIR/changes.csv and DIR/comparison.html
"""

from lexspark.cli.compare import comparison_job
from lexspark.pipeline.usage import comparing
from lexspark.pipeline.usage.sides import Reader


def compare_corpora(reader: Reader, question: comparing.Question) -> comparing.Result:
    # Spark parses each corpus once, counts its words and finds its documents and their copies.
    sides = comparing.read_sides(reader, question)
    # Spark cuts the text into sides, groups or periods, and counts the words in each.
    choice = comparing.choose_words(reader, sides, question.words, question.min_count)
    # Spark sums the contexts of frequent words, for the shift that they all share.
    sums = comparing.sum_contexts(reader, sides, choice)
    # Spark brings a sample of each word's uses to one task, which measures, tests and dates it.
    measures = comparing.measure_change(reader, sums, choice)
    # Spark fetches, for each word, the sentences that lie furthest from the other side's.
    examples = comparing.find_examples(reader, sides, choice, measures)
    comparison = comparing.rank(reader, sides, choice, sums, measures, examples)
    comparing.write(reader, comparison, question.out)
    return comparison


if __name__ == "__main__":
    comparison_job(compare_corpora)
