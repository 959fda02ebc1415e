"""The worked solution: steps make one neutral document, which is then set in a format."""
