"""Presents what the analysis found. Computes no mechanics, and never prints."""
