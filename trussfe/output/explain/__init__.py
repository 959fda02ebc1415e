"""The worked solution. `order` is handed a working, and its `steps` put that into the blocks of a document."""
