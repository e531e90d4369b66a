"""Matching a plant's model to its readings. docs/methods/fit.md has the method."""
