"""The live road."""
