"""No regular expression in the package takes time with the square of its text's length, or worse."""

import ast
import importlib
import re
from collections import defaultdict
from functools import cache

import pytest

from tests.backtracking import slow_text
from tests.builders import ROOT

SOURCES = {path: path.read_text("utf-8") for path in sorted((ROOT / "precast_cli").rglob("*.py"))}
MODULES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts) for path, text in SOURCES.items() if "\nimport re\n" in text
]
FLAGS_AT = {"match": 2, "fullmatch": 2, "search": 2, "findall": 2, "finditer": 2, "split": 3, "sub": 4, "subn": 4}


@cache
def is_searched_with(name):
    """A search tries every start, so a pattern can be quick to match and yet slow to search with."""
    use = re.compile(rf"\b{name}(?:\[[^\]]*\])?\.(?:search|findall|finditer|split|sub)")
    return any(name in text and use.search(text) for text in SOURCES.values())


def compiled_in(value):
    if isinstance(value, re.Pattern):
        yield value
    elif isinstance(value, tuple | list | dict):
        for item in value.values() if isinstance(value, dict) else value:
            yield from compiled_in(item)


def patterns_of(name):
    """Each with whether it is matched only at the start. A local variable in a pattern stands for one letter."""
    module = importlib.import_module(name)
    for key, value in vars(module).items():
        if not key.startswith("__"):
            yield from ((pattern, not is_searched_with(key)) for pattern in compiled_in(value))
    tree, names = ast.parse(SOURCES[ROOT / f"{name.replace('.', '/')}.py"]), defaultdict(lambda: "x", vars(module))
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.Lambda))
    inner = {node for function in functions for node in ast.walk(function)}
    for call in (node for node in ast.walk(tree) if isinstance(node, ast.Call)):
        owner, _, method = ast.unparse(call.func).partition(".")
        if owner == "re" and (method in FLAGS_AT or (method == "compile" and call in inner)):
            flags = [*call.args[FLAGS_AT.get(method, 1) :], *(k.value for k in call.keywords if k.arg == "flags")]
            given = (eval(ast.unparse(node), dict(vars(module)), names) for node in (call.args[0], *flags))
            yield re.compile(*given), method.endswith("match")


@pytest.mark.slow
@pytest.mark.parametrize("module", MODULES)
def test_no_pattern_is_slow(module):
    found = {pattern.pattern: slow_text(pattern, is_anchored) for pattern, is_anchored in set(patterns_of(module))}
    assert found, "the module imports re, but none of its patterns was found"
    faults = {code: text for code, text in found.items() if text}
    slow = [f"{code!r} on {start!r} + {part!r} * n + {end!r}" for code, (start, part, end) in faults.items()]
    assert not slow, "\n".join(["Give a repeat a limit, or let only one part match each letter:", *slow])


@pytest.mark.parametrize(
    ("slow", "mended", "is_anchored"),
    [
        (r"(?m)[\t ]+(?=\r?$)", r"(?m)(?<![\t ])[\t ]+(?=\r?$)", False),
        (r"\d+\.?\d*", r"\d+(?:\.\d*)?", True),
        (r"(a+)+b", r"a+b", True),
        (r"(?:\w|\d)(?:\w+ ?)*;", r"\w(?:\w++ ?)*;", True),
        (r"<table\s[^>]*>", r"<table\s[^<>]*>", False),
        (r"\s*\(.*", r"\(.*", False),
        (r".*qty.*x", r".{0,50}qty.*x", True),
        (r"(.*?)\s*k", r"(.*?)k", True),
    ],
)
def test_known_faults_are_found(slow, mended, is_anchored):
    assert slow_text(re.compile(slow), is_anchored) and not slow_text(re.compile(mended), is_anchored)
