"""A retrofit program, for a budget or for corridors: its unit costs, the user's limits, its tables and its summary."""
