"""AUTO beside HIG_VNA on large generated books for the default plant, and how far its bound is above its plan."""

import click
from common import print_header, print_row, run_all

from precast_cli import generate


@click.command(help=__doc__)
@click.option("--sizes", default="200,700,2000", show_default=True)
@click.option("--seconds", default=20.0, show_default=True)
def main(sizes, seconds):
    print_header("J", "`AUTO`", "`HIG_VNA`, against it", "Bound above it")
    for size in map(int, sizes.split(",")):
        auto, rival = run_all([(generate(size, 1, 7), name, seconds, 1) for name in ("AUTO", "HIG_VNA")])
        gaps = (f"{value / auto['tnr'] - 1:+.1%}" for value in (rival["tnr"], auto["bound"]))
        print_row(f"{size:,}", f"{auto['tnr']:,.0f}", *gaps)


if __name__ == "__main__":
    main()
