"""HTML pages from the templates. Everything put into them is escaped unless a template says otherwise."""

from functools import cache

from jinja2 import Environment, PackageLoader, StrictUndefined

from precast_cli.version import __version__


@cache
def _environment() -> Environment:
    """There is one, so that each template is compiled once."""
    loader = PackageLoader("precast_cli", "templates")
    return Environment(loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True)


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(version=__version__, **values)
