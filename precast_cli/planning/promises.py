"""The promises that a plan from `solve` keeps waiting, since it lets money alone decide."""

from precast_cli.model.floor import floors_of
from precast_cli.model.instance import Instance
from precast_cli.model.plan import LatePromise, Plan


def late_promises(plan: Plan) -> tuple[LatePromise, ...]:
    """Those that would be ready sooner without the optional orders, or with the required ones made by due date."""
    late = [booking for booking in plan.bookings if booking.order.promised is not None and booking.tardiness]
    if not late:
        return ()
    instance = plan.instance
    alone = _completions(instance, [route for route in plan.routes if instance.orders[route % len(instance)].required])
    by_due_date = _completions(
        instance, routes_by_due_date(instance, [n for n, o in enumerate(instance.orders) if o.required])
    )
    ahead, optional = dict[str, int](), [dict[str, None]() for _ in instance.plant.all_lines]
    for piece in plan.pieces:
        if not piece.order.required:
            optional[piece.line][piece.order.name] = None
        ahead[piece.order.name] = len(optional[piece.line])
    found = []
    for booking in late:
        name = booking.order.name
        if (possible := min(alone[name], by_due_date[name])) < booking.completion:
            others = list(optional[booking.line])[: ahead[name]] if alone[name] < booking.completion else []
            found.append(LatePromise(name, possible, tuple(others)))
    return tuple(found)


def routes_by_due_date(instance: Instance, indices: list[int]) -> list[int]:
    """These orders' open pieces by promise or wish, each order on the first line that may make it."""

    def due(index: int) -> int:
        order = instance.orders[index]
        return order.due_min if order.promised is None else order.promised

    return instance.routes(index for index in sorted(indices, key=due) if instance.open_quantities[index])


def _completions(instance: Instance, routes: list[int]) -> dict[str, int]:
    """If every piece is made, in time or not."""
    floors, completions = floors_of(instance), dict[str, int]()
    for index, line, waits in map(instance.split_route, routes):
        piece = floors[line].add(instance.orders[index], instance.choices[index][line], waits)
        completion = piece.stage_ends[-1] + instance.leads[index]
        completions[piece.order.name] = max(completions.get(piece.order.name, 0), completion)
    return completions
