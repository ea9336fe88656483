"""The only package that imports pyspark: start-up, and the work that fans out."""
