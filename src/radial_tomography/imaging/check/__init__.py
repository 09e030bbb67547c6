"""Whether a tracing can be trusted, and what to try if it cannot."""
