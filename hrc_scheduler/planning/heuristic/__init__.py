"""Plans without search: priority rules, warm starts, and the builder that times them."""
