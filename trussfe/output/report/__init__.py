"""The report, as a document. `page` says what it holds, and in HTML the scripts here bring its figures to life."""
