"""`Captures` to a fitted model to a ledger: design, likelihood, selection, goodness of fit."""
