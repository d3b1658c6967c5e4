"""Plans that earlier releases stored still replan, and one that was edited is refused."""

import json
import random
from dataclasses import replace

import pytest

from precast_cli import InputError, evaluate, read_instance, replan
from precast_cli.files.plan import read_plan
from precast_cli.model.records import StoredPlan
from precast_cli.outputs.as_json import plan_json
from precast_cli.outputs.view import PlanView
from tests.builders import ROOT
from tests.planning.mornings import BOOK, PLANT, random_morning, stored

RELEASED = ROOT / "tests/data/released-format-2"
TWO_LINES = PLANT | {"lines": ["north", {"name": "south", "holidays": "2027-03-08", "hours": {"mon-fri": "6-14"}}]}


def as_json(plan):
    return json.loads(plan_json(PlanView(plan, {})))


def is_within(old, new):
    """Whether the new has all that the old has."""
    if isinstance(old, dict):
        return all(key in new and is_within(value, new[key]) for key, value in old.items())
    return len(old) == len(new) and all(map(is_within, old, new)) if isinstance(old, list) else old == new


@pytest.mark.parametrize(
    ("earlier", "now", "progress", "expected"),
    [
        ("plan.json", "2027-03-02 11:00", RELEASED / "progress.csv", "replanned.json"),
        ("replanned.json", "2027-03-04 10:10", None, "replanned-again.json"),
    ],
)
def test_the_second_releases_files_give_the_plans_that_they_gave(earlier, now, progress, expected, caplog):
    book = read_instance(RELEASED / "orders.csv", RELEASED / "plant.yaml")
    plan = replan(book, RELEASED / earlier, now=now, progress=progress, keep_sequence=True)
    assert is_within(json.loads((RELEASED / expected).read_text()), as_json(plan))
    assert "calendar" not in caplog.text and "changed" not in caplog.text


def test_a_plan_is_read_back_as_it_was(tmp_path):
    for seed in range(30):
        book, plan, now = random_morning(seed, 8)
        for each in (plan, replan(book, plan, now=now / 60, keep_sequence=True)):
            read, expected = read_plan(stored(each, tmp_path)), StoredPlan.of(each)
            assert replace(read, place=expected.place) == expected, seed


def two_lines():
    book = read_instance(BOOK, TWO_LINES)
    return book, as_json(evaluate(book, ["W@north", "S@north", "W@north"]))


EDITS = {
    "p['pieces'][0]['line'] = 'south'": "order 'W' and its pieces are not all on one line",
    "p['pieces'][1]['line'] = 'south'": "order 'S' and its pieces are not all on one line",
    "p['pieces'][1]['line'] = None": "order 'S' is on no line",
    "p['pieces'][1]['line'] = p['orders'][1]['line'] = 'North'": "the line 'North', which the plan does not list",
    "p['pieces'][0]['order'] = 'S'": "order 'S'",
    "del p['pieces'][0]": "order 'W' has a quantity of 2, but the count of its pieces is 1",
    "p['pieces'][0]['order'] = 'X'": "disagree on 'X'",
    "p['pieces'].append(p['pieces'][1])": "order 'S' has a quantity of 1, but the count of its pieces is 2",
    "p['pieces'][1]['order'], p['pieces'][2]['order'] = 'W', 'S'": "order '[SW]'",
    "p['pieces'].reverse()": "is listed after one of 'W', but is made before it",
    "p['pieces'][2]['stage_ends'][-1] += 1": "the completion of order 'W' is not the end of its last piece",
    "p['pieces'][0]['stage_starts'] = []": "the times of order 'W' do not fit",
    "p['pieces'][0]['stage_hours'] = [9] * 6": "the times of order 'W' do not fit",
    "p['pieces'][0]['stages_done'] = 7": "has 7 of 6 stages done",
    "p['orders'].append(p['orders'][0])": "order 'W' is there twice",
    "p['orders'][0]['accepted'] = False": "disagree on 'W'",
    "p['sequence'].pop()": "disagree on 'S'",
    "p['format'] = 1; p['pieces'][0]['order'] = 'X'": "disagree on 'X'",
    "p['now'] = -5": "key 'now'",
    "p['start'] = '0001-01-01T00:00'": "ten years",
    "p['calendar']['hours'] = {}": "no windows of working time",
    "p['calendar']['holidays'] = ['9999-01-01']": "not within ten years",
    "p['calendar']['stages'].pop()": "it has 5 stages, where the plan has 6",
    "del p['calendar']['workdays']": "it lacks 'workdays'",
    "del p['calendar']['lines']['north']": "the line 'north', which the plan does not list",
}


@pytest.mark.parametrize("edit", EDITS)
def test_an_edited_plan_is_refused_with_the_cause(edit, write):
    book, plan = two_lines()
    exec(edit, {"p": plan})
    with pytest.raises(InputError, match=f"plan.json: .*{EDITS[edit]}"):
        replan(book, write("plan.json", json.dumps(plan)), now=3, keep_sequence=True)


def places(value):
    """Each container, with each of its keys."""
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield value, key
        yield from places(value[key])


def test_any_edit_gives_an_error_or_a_whole_plan(write, seeds=range(200)):
    book, plan = two_lines()
    replanned = replan(book, write("plan.json", json.dumps(plan)), now=3, keep_sequence=True)
    text, refused = json.dumps(as_json(replanned)), 0
    for seed in seeds:
        rng, plan = random.Random(seed), json.loads(text)
        container, key = rng.choice(list(places(plan)))
        container[key] = rng.choice([None, "", "S", "south", -1, 0, 0.01, 30, 10**5, 10**30, True, [], {}])
        if rng.random() < 0.2:
            del container[key]
        try:
            after = replan(book, write("plan.json", json.dumps(plan)), now=26, keep_sequence=True)
        except InputError:
            refused += 1
        else:
            assert sorted(after.sequence) == ["S", "W"] and len(as_json(after)["pieces"]) == 3, seed
    assert len(seeds) / 4 < refused < len(seeds)
