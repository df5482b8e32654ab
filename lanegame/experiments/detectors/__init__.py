"""Does the model look like a real road? Its fit to detector readings."""
