"""Reports on walks."""
