"""Questions that take many runs of the life cycle to answer."""
