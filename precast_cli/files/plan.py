"""A stored plan, as a place to start from."""

import json
from pathlib import Path

from precast_cli.errors import InputError
from precast_cli.files.text import decode, read_bytes

NEWEST_FORMAT = 2


def read_sequence(path: Path) -> list[str]:
    """Each piece's order."""
    fix = "Give a plan.json that precast wrote."
    try:
        plan = json.loads(decode(read_bytes(path), path))
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: not valid JSON ({error.msg}). {fix}") from None
    except (RecursionError, ValueError) as error:
        raise error if isinstance(error, InputError) else InputError(f"{path}: not a plan. {fix}") from None
    version = plan.get("format", 1) if isinstance(plan, dict) else 1
    if isinstance(version, int) and version > NEWEST_FORMAT:
        raise InputError(f"{path}: format {version} comes from a newer precast. Upgrade to read it.")
    if version == 2:
        pieces = plan.get("pieces")
        if not isinstance(pieces, list) or not all(
            isinstance(p, dict) and isinstance(p.get("order"), str) for p in pieces
        ):
            raise InputError(f"{path}: key 'pieces' is not a list of pieces, each with its order. {fix}")
        return [piece["order"] for piece in pieces]
    sequence = plan.get("sequence") if isinstance(plan, dict) else None
    if not isinstance(sequence, list) or not all(isinstance(name, str) for name in sequence):
        raise InputError(f"{path}: key 'sequence' is not a list of order names. {fix}")
    if len(set(sequence)) < len(sequence):
        raise InputError(f"{path}: key 'sequence' has an order twice. List each order once.")
    return sequence
