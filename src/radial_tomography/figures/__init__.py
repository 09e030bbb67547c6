"""The workflow's figures, drawn from the files that its studies wrote."""
