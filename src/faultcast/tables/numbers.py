"""Parse numbers as people type them, with decimal commas, thousands separators or a % sign."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

MISSING_MARKS = frozenset(
    {"", "?", "-", "--", "–", "—", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none"}
)


def _pattern(decimal: str, thousands: str) -> str:
    grouped = "|".join(f"[1-9][0-9]{{0,2}}(?:{mark}[0-9]{{3}})+" for mark in (thousands, " ", "'"))
    digits = f"(?:(?:[0-9]+|{grouped})(?:{decimal}[0-9]*)?|{decimal}[0-9]+)"
    return f"[+-]?{digits}(?:[eE][+-]?[0-9]+| ?%)?"


_PATTERNS = {".": _pattern(r"\.", ","), ",": _pattern(",", r"\.")}
_ANY_NUMBER = re.compile("|".join(_PATTERNS.values()))
_FEW_TEXTS = 200


def is_number(cell: object) -> bool:
    """Tell whether one cell is a number under either decimal mark."""
    if isinstance(cell, str):
        return _ANY_NUMBER.fullmatch(cell.strip()) is not None
    return isinstance(cell, int | float) and not isinstance(cell, bool)


@dataclass(frozen=True)
class Spellings:
    """The distinct spellings in a text column, and which decimal mark each can be read with."""

    codes: np.ndarray
    texts: pd.Series
    missing: np.ndarray
    fits: dict[str, np.ndarray]

    @classmethod
    def of(cls, column: pd.Series) -> "Spellings":
        codes, distinct = pd.factorize(column.fillna(""))
        texts = _normalised(pd.Series(distinct, dtype="str"))
        missing = texts.str.lower().isin(MISSING_MARKS).to_numpy()
        # Arrow compiles a pattern at each call, which costs more than matching a few texts.
        cells = texts.astype(object) if len(texts) < _FEW_TEXTS else texts
        fits = {mark: cells.str.fullmatch(form).to_numpy(bool) for mark, form in _PATTERNS.items()}
        return cls(codes, texts, missing, fits)

    @property
    def numeric(self) -> np.ndarray:
        return self.fits["."] | self.fits[","]

    @property
    def percent(self) -> np.ndarray:
        return self.holding("%")

    def proven_marks(self) -> set[str]:
        """Return the decimal marks that some cell needs: 0.5 proves the point; 1.234 does not."""
        point, comma = self.fits["."], self.fits[","]
        proof = {".": point & ~comma, ",": comma & ~point}
        return {mark for mark, cells in proof.items() if cells.any()}

    def holding(self, character: str) -> np.ndarray:
        return self.numeric & self.texts.str.contains(character, regex=False).to_numpy()

    def first_row(self, chosen: np.ndarray) -> int:
        return int(np.argmax(chosen[self.codes]))

    def values(self, decimal: str) -> np.ndarray:
        """Return the column as floats, with NaN where a cell is no number under this mark."""
        thousands = "[ ',+%]" if decimal == "." else "[ '.+%]"
        plain = self.texts[self.fits[decimal]].str.replace(thousands, "", regex=True)
        distinct = np.full(len(self.texts), np.nan)
        distinct[self.fits[decimal]] = plain.str.replace(",", ".").astype("float64[pyarrow]")
        distinct[self.percent] /= 100
        return distinct[self.codes]


def _normalised(texts: pd.Series) -> pd.Series:
    """Respell full-width digits, typographic signs and spaces, and an accountant's (12) and 12-."""
    texts = texts.str.strip()
    unusual = texts.str.contains(r"[^ -~]|[-)]$")
    if unusual.any():
        texts[unusual] = (
            texts[unusual]
            .str.normalize("NFKC")
            .str.replace("−", "-")
            .str.replace("’", "'")
            .str.replace(r"^\(([0-9][0-9., ]*)\)$", r"-\1", regex=True)
            .str.replace(r"^([0-9][0-9., ]*)-$", r"-\1", regex=True)
        )
    return texts
