"""What the reports say of a bridge's deficiencies, its lower-level screen and its condition. None moves its rank."""

import re
from collections.abc import Mapping
from typing import Any

LOWER_LEVEL_TEXTS = {
    "passes": "It passes FHWA's check for the lower-level earthquake, a small one that should cause no damage.",
    "evaluate": (
        "FHWA's lower-level earthquake, a small one that should cause no damage, would load it more than the wind or "
        "braking that it was designed for. So it needs a closer look, but that does not mean that it would be damaged."
    ),
}
_DEFICIENCY = re.compile(r"(?:^|; )(?:case \d+: )?([^;]+) \((\d+)%\)")


def likeliest_deficiencies(deficiencies: str, count: int) -> str:
    """Shorten a bridge's `deficiencies` to those with the greatest shares, without their case numbers."""
    shares = {name: int(share) for name, share in _DEFICIENCY.findall(deficiencies)}
    likeliest = sorted(shares, key=shares.__getitem__, reverse=True)[:count]
    text = "; ".join(f"{name} ({shares[name]}%)" for name in likeliest)
    return f"{text}; and {len(shares) - count} more" if len(shares) > count else text


def flag_lines(bridge: Mapping[str, Any]) -> list[str]:
    """From a row of the gathered table. A run of format 1 has none of these."""
    texts = {name: text for name, text in bridge.items() if isinstance(text, str) and text}
    lines = []
    if "deficiencies" in texts:
        lines.append(
            "These details are known to behave badly in earthquakes. Each is shown with the share of its samples that "
            "have it, and with its number if it is one of Beck's (2020) seven cases for Indiana:"
        )
        lines += [f"  {deficiency}" for deficiency in texts["deficiencies"].split("; ")]
    if texts.get("lower_level_screen") in LOWER_LEVEL_TEXTS:
        lines.append(LOWER_LEVEL_TEXTS[texts["lower_level_screen"]])
    if "condition_flags" in texts:
        lines.append(f"Its condition is not in the analysis, but deserves a look: {texts['condition_flags']}.")
    return lines
