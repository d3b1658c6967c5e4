"""Explanations and comparisons as JSON. Times are hours from hour 0."""

import json
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from precast_cli.outputs.cells import hours
from precast_cli.outputs.what_if.comparison import Comparison, Outcome
from precast_cli.outputs.what_if.explanation import Explanation


def explanations_json(explanations: Sequence[Explanation]) -> str:
    entries = ",".join(f"\n {json.dumps(_explained(each))}" for each in explanations)
    return f'{{"orders": [{entries}\n]}}\n'


def _explained(explanation: Explanation) -> dict[str, Any]:
    entry = {key: getattr(explanation, key) for key in ("order", "status", "cause")} | {
        "summary": " ".join(explanation.summary)
    }
    entry |= {"completion": _hours(explanation.completion), "due": _hours(explanation.due)}
    entry["remedies"] = [each._asdict() | {"completion": _hours(each.completion)} for each in explanation.remedies]
    entry["chain"] = [
        {
            "from": hours(start),
            "to": hours(end),
            "kind": kind,
            "what": what,
            "order": order,
            "piece": piece,
            "stage": stage,
        }
        for start, end, kind, what, order, piece, stage in explanation.chain
    ]
    return entry


def _hours(minutes: int | None) -> float | None:
    return None if minutes is None else hours(minutes)


def comparison_json(comparison: Comparison) -> str:
    def entry(outcome: Outcome) -> dict[str, Any]:
        return {each.name: getattr(outcome, each.name) for each in fields(outcome) if each.name != "plan"}

    whole = {"base": entry(comparison.base), "scenarios": list(map(entry, comparison.scenarios))}
    rest = {key: getattr(comparison, key) for key in ("bottleneck", "longest_wait", "untried")}
    return json.dumps(whole | rest | {"complete": comparison.is_complete}, indent=1) + "\n"
