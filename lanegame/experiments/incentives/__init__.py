"""Does honesty pay? Lies, payment rules and the tournament."""
