"""From benchmark files to the books and plants that stand for them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from precast_cli.files.benchmarks.kinds import OBJECTIVES, detect_kind, read_problems
from precast_cli.files.benchmarks.problem import book_text, plant_files, plant_name, safe_profit
from precast_cli.files.benchmarks.rows import Source
from precast_cli.support.errors import InputError
from precast_cli.support.wording import counted


@dataclass(frozen=True)
class Book:
    name: str
    plant_name: str
    files: dict[str, str]  # By name: the book, its plant, and any table that the plant names.
    orders: int
    objective: str
    total_profit: int | None  # The objective is this minus the TNR. If it is None, the objective is the TNR.


def books_of(
    paths: Iterable[Path], kind: str | None, jobs: int | None, instance: int | None, encoding: str | None
) -> list[Book]:
    books, origins = [], dict[str, tuple[Path, str]]()
    for path in dict.fromkeys(paths):
        for book in _books_in(Source.read(path, encoding), kind, jobs, instance):
            for name, text in book.files.items():
                other, known = origins.setdefault(name.casefold(), (path, text))  # Some file systems ignore case.
                if other != path and (name == book.name or known != text):
                    raise InputError(f"{other} and {path} would both become {name}. Rename one, or import them apart.")
            books.append(book)
    return books


def _books_in(source: Source, kind: str | None, jobs: int | None, instance: int | None) -> Iterator[Book]:
    kind = kind or detect_kind(source, jobs)
    problems = read_problems(source, kind, jobs)
    count = len(problems)
    if instance and instance > count:
        raise InputError(
            f"{source.path}: --instance is {instance}, but the file has {counted(count, 'instance')}. "
            f"Give at most {count}, or leave it out."
        )
    for number in [instance] if instance else range(1, count + 1):
        problem = problems[number - 1]
        orders, terms = len(problem.hours), problem.acceptance
        if jobs not in (None, orders):
            raise InputError(f"{problem.place}: the file states {counted(orders, 'job')}. Leave --jobs {jobs} out.")
        ending = f"-{number:0{len(str(count))}}" if count > 1 else ""
        name, profit = f"{source.path.stem}{ending}.csv", 0 if terms else safe_profit(problem)
        files = {name: book_text(problem, terms.revenues if terms else [profit] * orders)} | plant_files(problem)
        yield Book(name, plant_name(problem), files, orders, OBJECTIVES[kind], None if terms else orders * profit)
