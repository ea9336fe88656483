"""The fields of documents: where they come from, their types, and the filter on them."""
