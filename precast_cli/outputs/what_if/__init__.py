"""The answers of `why` and `compare`, in words, as text and as JSON."""
