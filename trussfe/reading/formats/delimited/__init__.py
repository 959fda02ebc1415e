"""Tables in text, with commas, semicolons, tabs, bars or spaces between the cells."""
