"""A plan as a pandas DataFrame."""

from datetime import datetime, time, timedelta

import pandas as pd

from precast_cli.model.plan import Plan
from precast_cli.outputs.as_csv import CHANGEOVER_TOTALS, plan_rows
from precast_cli.outputs.cells import DayEnd, Value
from precast_cli.outputs.view import PlanView
from precast_cli.planning.reasons import rejection_reasons


def plan_frame(plan: Plan, has_reasons: bool) -> pd.DataFrame:
    view = PlanView(plan, rejection_reasons(plan) if has_reasons else {})
    header, rows = plan_rows(view)
    plant = plan.instance.plant
    moments = ["due", "completion", "wished", *(f"{stage.name}_end" for stage in plant.stages)]
    moments += ["make_by"] * ("make_by" in plan.instance.shop_floor_features)
    amounts = ["tardiness", "profit", "net_revenue", *CHANGEOVER_TOTALS * view.has_changeovers]
    amounts += ["lead_hours"] * view.clock.has_leads
    frame = pd.DataFrame([list(map(_exact, row)) for row in rows], columns=header)
    frame["accepted"] = frame["accepted"] == "yes"
    types = {"position": "Int64"} | dict.fromkeys(amounts, "float64")
    return frame.astype(types | dict.fromkeys(moments, "datetime64[s]" if plant.start else "float64"))


def _exact(value: Value) -> Value:
    """Programs calculate with these moments."""
    return datetime.combine(value.date() + timedelta(days=1), time()) if isinstance(value, DayEnd) else value
