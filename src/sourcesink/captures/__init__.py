"""Field files to `Captures`, and virtual studies from known rates."""
