"""`dataclasses.replace` on a plant with lines does what the same edit of its file does."""

import pickle
import random
from dataclasses import replace

from precast_cli.files.plant.reader import read_plant
from precast_cli.files.yaml_file import Document
from precast_cli.model.plant import Closure, Line, Plant

MOULDS = {"name": "moulds", "from": "a", "to": "b"}
STAGES = [{"name": "a", "kind": "interruptible"}, {"name": "b", "kind": "curing"}]
# By key of the file: the plant's attribute, and some values. A line often has the very value that the plant has.
KEYS = {
    "overtime_hours": ("overtime", [0, 2, 4]),
    "hours": ("hours", [{"mon-fri": "07:00-15:00"}, {"mon-sat": "06:00-14:00"}]),
    "holidays": ("holidays", [[], ["2027-03-02"], ["2027-03-02", "2027-03-09"]]),
    "closed": ("closed", [[], *([{"from": day, "to": day}] for day in ("2027-03-03", "2027-03-04"))]),
    "resources": ("resources", [[], [MOULDS | {"count": 1}], [MOULDS | {"count": 2}]]),
}
PLANT_KEYS = KEYS | {
    "stages": ("stages", [STAGES, [STAGES[0] | {"overtime": True}, STAGES[1]]]),
    "due_step_hours": ("due_step", [1, 24]),
}


def read(keys):
    return read_plant(Document.of({"format": 2, "start": "2027-03-01 07:00", "stages": STAGES} | keys, "the plant"))


def some_keys(rng):
    return {key: rng.choice(KEYS[key][1]) for key in rng.sample(list(KEYS), rng.randrange(4))}


def test_a_change_reaches_the_lines_as_an_edit_of_the_file_does():
    for seed in range(25):
        rng = random.Random(seed)
        lines = [{"name": "north"}, {"name": "south"} | some_keys(rng), {"name": "east", "shift_hours": 8}]
        keys = some_keys(rng) | {"lines": lines}
        plant = read(keys)
        for key in rng.choices(list(PLANT_KEYS), k=4):
            attribute, values = PLANT_KEYS[key]
            keys[key] = rng.choice(values)
            expected = read(keys)
            plant = pickle.loads(pickle.dumps(replace(plant, **{attribute: getattr(expected, attribute)})))
            assert plant == expected, (seed, key)


def test_a_programs_lines_are_taken_as_given_and_then_follow():
    usual, service, breakdown = Plant(format=2), Closure(0, 60), Closure(120, 180)
    longer = replace(usual, shift=600, closed=(service,), stages=tuple(replace(s, overtime=True) for s in usual.stages))
    lines = Line("north", usual), Line("south", longer)
    plant = Plant(format=2, overtime=0, lines=lines)
    assert plant.lines == replace(plant, lines=lines).lines == lines

    changed = replace(plant, closed=(breakdown,), shift=420, stages=usual.stages[:2])
    north, south = (line.plant for line in changed.lines)
    assert north == replace(usual, closed=(breakdown,), shift=420, stages=usual.stages[:2])
    assert south == replace(longer, closed=(breakdown, service), stages=longer.stages[:2])
    assert [line.plant.closed for line in replace(changed, closed=()).lines] == [(), (service,)]


def test_a_program_that_changed_each_line_itself_gets_the_closure_once():
    plant, closed = read({"lines": ["north", "south"]}), (Closure(0, 60),)
    lines = tuple(replace(line, plant=replace(line.plant, closed=closed)) for line in plant.lines)
    assert replace(plant, closed=closed, lines=lines).lines == replace(replace(plant, closed=closed), lines=lines).lines
    assert replace(plant, closed=closed, lines=lines).lines == lines
