"""Yes and no, as people write them."""

_YES = {"yes", "y", "true", "t", "1", "x", "on", "✓", "✔", "ja", "wahr", "oui", "vrai", "si", "sí", "是"}
_NO = {"no", "n", "false", "f", "0", "off", "nein", "falsch", "non", "faux", "否"}


def read_flag(text: str) -> bool:
    word = text.casefold()
    word = word[:-2] if word in ("1.0", "0.0", "1,0", "0,0") else word
    if word not in _YES and word not in _NO:
        raise ValueError("is neither yes nor no. Write one of those, or leave the cell empty")
    return word in _YES
