"""Structure numbers as they are compared: in upper case, and without leading zeros, spaces or a `.0`."""

import re
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    import pandas as pd

_PADDINGS = (r"^(\d+)\.0$", r"^[0 ]+(.)")  # Of each match, the group is kept.


def unpadded(numbers: "pd.Series") -> "pd.Series":
    numbers = numbers.str.upper()
    for padding in _PADDINGS:
        numbers = numbers.str.replace(padding, r"\1", regex=True)
    return numbers


def unpadded_number(number: str) -> str:
    number = number.upper()
    for padding in _PADDINGS:
        number = re.sub(padding, r"\1", number)
    return number
