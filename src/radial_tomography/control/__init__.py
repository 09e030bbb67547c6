"""The dimensionless design-control layer. `docs/control.md` states its model."""
