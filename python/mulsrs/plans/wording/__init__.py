"""A plan in plain words, which are as sure as what is known of it."""
