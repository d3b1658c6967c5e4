import click


@click.command()
def solve() -> None:
    pass
