"""What a ledger shows, whether it came from the field or from a simulation."""
