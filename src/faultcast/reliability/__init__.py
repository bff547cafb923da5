"""From defect scores to faults, failure rates and reliability."""

__all__: list[str] = []
