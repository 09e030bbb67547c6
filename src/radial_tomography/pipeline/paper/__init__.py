"""Our results beside the paper's: the ledger, its macros, and the typeset summary."""
