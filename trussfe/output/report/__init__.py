"""One self-contained HTML page: `page` lays it out, and report.js brings it to life."""
