"""A count in a sentence."""


def counted(count: float, one: str, several: str | None = None) -> str:
    """Such as "1 bridge" or "1,200 bridges". Give `several` where the words do not just gain an s, as with a verb."""
    words = one if count == 1 else several or f"{one}s"
    return f"{count:,.0f} {words}"
