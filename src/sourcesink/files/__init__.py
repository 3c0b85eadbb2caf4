"""Bytes to text to tables, and back. The only place that guesses encodings and dialects."""
