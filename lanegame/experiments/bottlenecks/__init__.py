"""Beyond the paper: what trading does at roadworks, and on more than two lanes."""
