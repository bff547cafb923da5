"""Derive Halstead's measures from the counts of operators and operands."""

import numpy as np

COUNTS = ("unique_operators", "unique_operands", "total_operators", "total_operands")
_VOLUME_PER_ERROR = 3000
_STROUD_NUMBER = 18


def derive(
    unique_operators: np.ndarray,
    unique_operands: np.ndarray,
    total_operators: np.ndarray,
    total_operands: np.ndarray,
) -> dict[str, np.ndarray]:
    """Compute every measure in `DERIVED`. A module with no tokens gets zeros, as in NASA's data."""
    vocabulary = unique_operators + unique_operands
    length = total_operators + total_operands
    volume = length * np.log2(np.maximum(vocabulary, 1))
    difficulty = _ratio(unique_operators * total_operands, 2 * unique_operands)
    level = _ratio(np.ones_like(difficulty), difficulty)
    effort = difficulty * volume
    return {
        "halstead_vocabulary": vocabulary,
        "halstead_length": length,
        "halstead_volume": volume,
        "halstead_difficulty": difficulty,
        "halstead_level": level,
        "halstead_content": level * volume,
        "halstead_effort": effort,
        "halstead_error": volume / _VOLUME_PER_ERROR,
        "halstead_time": effort / _STROUD_NUMBER,
    }


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return np.divide(top, bottom, out=np.zeros_like(top), where=bottom != 0)


DERIVED = tuple(derive(*np.zeros((len(COUNTS), 1))))
"""The names of the derived measures."""
