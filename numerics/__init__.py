"""Gabor frames and their dual windows."""
