"""Does the paper's evidence hold? Its experiments, and a verdict on each claim."""
