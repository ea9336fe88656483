"""From the documents' fields to what is compared with what, and what is allowed for."""
