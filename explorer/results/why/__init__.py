"""The results of the Why tab."""
