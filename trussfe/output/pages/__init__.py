"""What each command shows: its page, as the blocks of a document, and its tables for CSV."""
