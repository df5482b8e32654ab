"""The live room: a whole class on one road, from their phones. `web` is its face."""
