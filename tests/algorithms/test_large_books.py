import pytest

from precast_cli import Stop, generate
from precast_cli.algorithms.bounds.tightening import find_bound
from precast_cli.algorithms.construction.greedy import offer_greedy_plans
from precast_cli.search.run import Search


@pytest.mark.slow
def test_the_first_plan_and_the_bound_of_2000_orders_are_close():
    search = Search(generate(2000, 1, 7), Stop(), 1)
    offer_greedy_plans(search)
    find_bound(search, 1.6)
    assert search.best_value < search.bound < 1.15 * search.best_value
