"""HTML pages from the templates. Everything put into them is escaped unless a template says otherwise."""

from jinja2 import Environment, PackageLoader, StrictUndefined

from precast_cli.version import __version__


def render(template: str, **values: object) -> str:
    loader = PackageLoader("precast_cli", "templates")
    environment = Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    return environment.get_template(template).render(version=__version__, **values)
