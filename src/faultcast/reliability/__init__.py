"""From defect scores to faults, failure rates and reliability."""
