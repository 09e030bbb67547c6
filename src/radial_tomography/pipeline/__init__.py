"""What the workflow stands on: config, sample sheet, sources, job records, audit and ledger."""
