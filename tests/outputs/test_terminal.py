"""Tables in a narrow terminal, and in a file."""

from rich.console import Console

from precast_cli import evaluate, read_instance
from precast_cli.outputs import as_text
from precast_cli.outputs.view import PlanView

ORDERS = "order,work,profit,tardiness_cost,due_min,customer,site\nA,9,100,1,1,Acme,School extension\n"
PLANT = {"start": "2027-03-01 07:00", "stages": [{"name": "work", "kind": "interruptible"}]}


def test_a_narrow_terminal_drops_columns_of_the_call_list_before_it_breaks_words(write, monkeypatch):
    def heading(width):
        console = Console(width=width, force_terminal=True, color_system=None)
        monkeypatch.setattr(as_text, "new_console", lambda: console)
        with console.capture() as printed:
            as_text.print_plan(PlanView(evaluate(read_instance(write("orders.csv", ORDERS), PLANT)), {}))
        return printed.get().partition("To act on\n")[2].splitlines()[0]

    assert all(title in heading(220) for title in ("Wished", "Site", "Ready"))
    assert heading(125).split() == ["Call", "Customer", "Order", "What", "Quoted", "Hours", "late", "Why", "late"]


def test_one_long_cell_does_not_pad_the_other_lines_of_a_file(precast, write):
    write("orders.csv", f"order,work,profit,tardiness_cost,due_min\nA,1,0,1,1\n{'B' * 300},1,0,1,1\n")
    write("plant.yaml", "stages: [{name: work, kind: interruptible}]")
    lines = precast("evaluate", "orders.csv", "--plant", "plant.yaml").stdout.splitlines()
    assert all(line == line.rstrip() for line in lines) and "─" * as_text.LONGEST_RULE in lines


def test_a_sequence_that_is_too_long_to_print_is_given_in_batches(precast, write):
    write("orders.csv", "order,work,quantity,profit,tardiness_cost,due_min\nA,0.1,250,9,0,999\nB,0.1,2,9,0,999\n")
    write("plant.yaml", "format: 2\nstages: [{name: work, kind: interruptible}]")
    printed = precast("evaluate", "orders.csv", "--plant", "plant.yaml").stdout
    assert "Batches in sequence, with their numbers of pieces: A (250), B (2)\n" in printed
