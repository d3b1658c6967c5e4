"""From benchmark files to the books and plants that stand for them."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from precast_cli.files.benchmarks.kinds import OBJECTIVES, detect_kind, read_problems
from precast_cli.files.benchmarks.problem import book_text, plant_name, plant_text, safe_profit
from precast_cli.files.benchmarks.rows import Source
from precast_cli.support.errors import InputError
from precast_cli.support.wording import counted


@dataclass(frozen=True)
class Book:
    name: str
    text: str
    plant_name: str
    plant_text: str
    orders: int
    objective: str
    total_profit: int  # The objective is this minus the TNR.


def books_of(
    paths: Iterable[Path], kind: str | None, jobs: int | None, instance: int | None, encoding: str | None
) -> list[Book]:
    books, origins = [], dict[str, Path]()
    for path in dict.fromkeys(paths):
        for book in _books_in(Source.read(path, encoding), kind, jobs, instance):
            # Some file systems ignore case.
            if (other := origins.setdefault(book.name.casefold(), path)) != path:
                raise InputError(f"{other} and {path} would both become {book.name}. Rename one, or import them apart.")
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
        profit, orders = safe_profit(problem), len(problem.hours)
        if jobs not in (None, orders):
            raise InputError(f"{problem.place}: the file states {counted(orders, 'job')}. Leave --jobs {jobs} out.")
        ending = f"-{number:0{len(str(count))}}" if count > 1 else ""
        name, text = f"{source.path.stem}{ending}.csv", book_text(problem, profit)
        yield Book(name, text, plant_name(problem), plant_text(problem), orders, OBJECTIVES[kind], orders * profit)
