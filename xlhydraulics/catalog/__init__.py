"""Published tables and their look-ups. Each row in data/ names its entry in data/sources.csv."""
