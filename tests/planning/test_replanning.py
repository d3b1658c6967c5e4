"""Replanning, against the cases and against brute force."""

from precast_cli import evaluate, read_instance, replan
from tests.builders import assert_as_expected, reference_cases


def test_the_cases_match_piece_by_piece():
    assert len(reference_cases("replanning")) == 100
    for case in reference_cases("replanning"):
        closed = [*case["plant"].get("closed", []), *filter(None, [case.get("breakdown")])]
        today = read_instance(case["frame"], case["plant"] | {"closed": closed})
        plan = replan(today, evaluate(case["instance"], case["sequence"]), now=case["now"], keep_sequence=True)
        assert plan.instance.now == case["now_minute"]
        assert_as_expected(plan, case)
