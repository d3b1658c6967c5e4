"""A plan as a pandas DataFrame."""

from datetime import datetime, time, timedelta

import pandas as pd

from precast_cli.model.plan import Plan
from precast_cli.outputs.as_csv import plan_rows
from precast_cli.outputs.cells import DayEnd, Value
from precast_cli.outputs.view import PlanView
from precast_cli.planning.reasons import rejection_reasons


def plan_frame(plan: Plan, has_reasons: bool) -> pd.DataFrame:
    header, rows = plan_rows(PlanView(plan, rejection_reasons(plan) if has_reasons else {}))
    plant = plan.instance.plant
    moments = ["due", "completion", "wished", *(f"{stage.name}_end" for stage in plant.stages)]
    frame = pd.DataFrame([list(map(_exact, row)) for row in rows], columns=header)
    frame["accepted"] = frame["accepted"] == "yes"
    types = {"position": "Int64"} | dict.fromkeys(("tardiness", "profit", "net_revenue"), "float64")
    return frame.astype(types | dict.fromkeys(moments, "datetime64[s]" if plant.start else "float64"))


def _exact(value: Value) -> Value:
    """Programs calculate with these moments."""
    return datetime.combine(value.date() + timedelta(days=1), time()) if isinstance(value, DayEnd) else value
