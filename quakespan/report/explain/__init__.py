"""`quakespan explain`: one bridge's rank, step by step, from the values that the run stored.

The command has to start quickly, so only `kept` may import numpy, pandas or pydantic.
"""
