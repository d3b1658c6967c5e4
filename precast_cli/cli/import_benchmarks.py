"""`precast import`."""

from pathlib import Path

import click

from precast_cli.cli import options
from precast_cli.model.limits import MAX_ORDERS
from precast_cli.support.errors import InputError
from precast_cli.support.wording import command_line, counted, printable

KINDS = "taillard", "orlib", "factories", "vallada", "cesaret"


@click.command("import")
@click.argument("paths", nargs=-1, required=True, type=options.PATH, metavar="FILE...")
@click.option("--out", type=options.PATH, required=True, metavar="DIR", help="The folder for the books and plants.")
@click.option("--kind", type=click.Choice(KINDS, False), help="Default: detected.")
@click.option(
    "--jobs",
    type=click.IntRange(1, MAX_ORDERS),
    metavar="N",
    help="Jobs in each instance of an OR-Library file. Default: from a name like wt40.txt, or the file's length.",
)
@click.option("--instance", type=click.IntRange(1), metavar="N", help="Only this one of each file, counted from 1.")
@click.option("--force", is_flag=True, help="Replace files of the same names that hold something else.")
@options.encoding
def import_benchmarks(
    paths: tuple[Path, ...],
    out: Path,
    kind: str | None,
    jobs: int | None,
    instance: int | None,
    force: bool,
    encoding: str | None,
) -> None:
    """Turn benchmark files into order books and plants.

    FILE holds Taillard's flow shops, OR-Library's weighted tardiness instances, a multi-factory flow shop with due
    dates, one of Vallada's flow shops with due dates, or one of Cesaret's order acceptance instances with set-up times.
    """
    from precast_cli.files.atomic import check_outputs, write_files
    from precast_cli.files.benchmarks.books import books_of

    books = books_of(paths, kind, jobs, instance, encoding)
    plants = {book.plant_name for book in books}
    files = {out / name: text.encode() for book in books for name, text in book.files.items()}
    check_outputs(files, paths)
    for path, content in files.items():
        if not force and path.exists() and path.read_bytes().replace(b"\r\n", b"\n") != content:
            raise InputError(f"{path} exists and holds something else. Choose another --out, or give --force.")
    write_files(files)
    for book in books:
        formula = f"{book.objective} = {'' if book.total_profit is None else f'{book.total_profit:,} - '}TNR"
        click.echo(printable(f"{book.name}: {counted(book.orders, 'order')} on {book.plant_name}, {formula}"))
    solve = command_line(["precast", "solve", out / books[0].name, "--plant", out / books[0].plant_name])
    if any(book.total_profit is not None for book in books):
        click.echo("The number is the sum of the book's profits. This holds if no order is rejected, which never pays.")
    click.echo(f"Wrote {counted(len(books), 'book')} and {counted(len(plants), 'plant')} to {out}. Next:\n  {solve}")
