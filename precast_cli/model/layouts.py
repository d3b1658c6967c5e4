"""What a plan offers its users but cannot make itself, since the model knows nothing of the packages above it."""

from collections.abc import Callable
from typing import Any

plan_frame: Callable[..., Any]  # Set by the package's `__init__`, which runs before any of its modules.
