"""The web server behind `lanegame serve`. It has no public Python interface."""
