"""The published results, recomputed from the presets."""
