"""One writer for each format. Each has a function `write`, which turns a document into chunks of text."""
