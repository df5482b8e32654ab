"""Controls, drawn from descriptions."""
