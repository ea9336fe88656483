"""From co-occurrences to association scores: vocabulary, counting kernel and PPMI."""
