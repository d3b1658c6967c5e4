"""The command line. Each command reads, calls and prints, and imports what it needs only when it runs."""

import logging
import os
import sys

import click

from precast_cli.cli import (
    compare,
    evaluate,
    gen_instances,
    import_benchmarks,
    init,
    merge,
    replan,
    report,
    run,
    solve,
    verify,
    why,
)
from precast_cli.cli.terminal import StandardError
from precast_cli.support.errors import PrecastError
from precast_cli.support.wording import printable
from precast_cli.version import __version__

MAX_PROBLEMS = 200


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
        except PrecastError as error:
            problems = getattr(error, "problems", [str(error)])
            for problem in problems[:MAX_PROBLEMS]:
                click.echo(f"Error: {printable(problem)}", err=True)
            if len(problems) > MAX_PROBLEMS:
                click.echo(f"... and {len(problems) - MAX_PROBLEMS:,} more errors.", err=True)
            ctx.exit(error.exit_code)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            ctx.exit(130)
        except BrokenPipeError:
            raise
        except OSError as error:
            click.echo(f"Error: {error.filename or 'cannot go on'}: {error.strerror or error}.", err=True)
            ctx.exit(1)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.version_option(__version__, prog_name="precast")
def main() -> None:
    """Decide which precast orders to accept, what due dates to quote and in what sequence to produce."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # Its idle threads would only slow the start.
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    logger = logging.getLogger("precast")
    logger.handlers = [StandardError()]
    logger.setLevel(logging.INFO)


for _command in (
    init.init,
    solve.solve,
    replan.replan,
    replan.quote,
    why.why,
    compare.compare,
    evaluate.evaluate,
    gen_instances.gen_instances,
    import_benchmarks.import_benchmarks,
    run.run,
    run.tune,
    merge.merge,
    report.report,
    verify.verify,
):
    main.add_command(_command)
