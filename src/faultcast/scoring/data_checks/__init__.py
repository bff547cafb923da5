"""Find the columns that a faulty export has broken. docs/monitoring.md describes each check."""
