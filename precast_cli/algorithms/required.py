from precast_cli.algorithms.search import Search


def rescue(search: Search) -> None:
    pass
