"""A plotly figure as a widget."""
