"""The article's eight claims, each judged from the runs by a fixed rule."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import pandas as pd
from scipy import stats

from precast_cli.report.measures.results import Results
from precast_cli.report.measures.traces import settling_shares
from precast_cli.report.tables.comparison import rule_against_enumeration
from precast_cli.report.tables.statistics import ALPHA, holm, signed_rank
from precast_cli.report.tables.table import Heading, Row, Table

HOLDS, FAILS, UNCLEAR = "holds", "does not hold", "cannot be told apart"
SIX = ("HIG_VNA", "HIG_LS1", "HIG_LS2", "HIG_LS3", "HGA_LS2", "HGA_VNA")
MAX_DEVIATION = 0.16
HIT_COUNTS = {"HIG_VNA": 10, "HIG_LS2": 7, "HGA_LS2": 4, "HGA_VNA": 3}

RULES = (
    "Claims 2 to 6 and 8 are sets of comparisons, each a two-sided Wilcoxon test over one size's instances, with "
    f"Holm's correction within the claim and size, at {ALPHA}. A claim holds at a size if all of them are significant "
    "its way, does not hold if any is significant the other way, and otherwise cannot be told apart. It holds overall "
    "if it holds at every size, and does not hold if it fails at any. Directions are judged, not amounts. "
    f"Claim 1 holds if no instance deviates by {MAX_DEVIATION}% or more. Claim 2 also needs a larger saving at the "
    "largest size than at the smallest, by a Mann-Whitney test. Claim 7 holds if the counts fall strictly in the "
    "article's order, does not hold if a later one exceeds an earlier one, and otherwise cannot be told apart. "
    "A run has settled once it is within 0.1% of its own final TNR."
)


@dataclass(frozen=True)
class Claim:
    number: int
    text: str
    article: str
    ours: str
    verdict: str
    by_size: dict[int, str]


def overall(verdicts: Iterable[str]) -> str:
    found = set(verdicts)
    return FAILS if FAILS in found else HOLDS if found == {HOLDS} else UNCLEAR


def judge(margins: Iterable[Any]) -> str:
    """Each margin has a value for each instance, which the claim says is positive."""
    tests = [signed_rank(margin) for margin in margins]
    adjusted = holm([p for p, _ in tests])
    return overall(
        UNCLEAR if p >= ALPHA else HOLDS if side > 0 else FAILS for p, (_, side) in zip(adjusted, tests, strict=True)
    )


def _per_size(
    number: int,
    text: str,
    article: str,
    tables: dict[int, pd.DataFrame],
    margins: Callable[[pd.DataFrame], Iterable[Any]],
    figure: Callable[[pd.DataFrame], str],
) -> Claim:
    filled = {size: table for size, table in tables.items() if len(table)}
    by_size = {size: judge(margins(table)) for size, table in filled.items()}
    ours = "; ".join(f"J = {size}: {figure(table)}" for size, table in filled.items()) or "too few runs"
    return Claim(number, text, article, ours, overall(by_size.values()), by_size)


def _article(*figures: float) -> str:
    return "; ".join(f"J = {size}: {figure:.2f}" for size, figure in zip((20, 30, 50, 70), figures, strict=True))


def _rule_claims(comparison: pd.DataFrame) -> Iterator[Claim]:
    worst = comparison[["max_deviation", "mean_deviation"]].abs().max().max()
    text = "Rule and enumeration give nearly the same maximum and mean TNR"
    yield Claim(
        1, text, f"under {MAX_DEVIATION}%", f"at most {worst:.3f}%", HOLDS if worst < MAX_DEVIATION else FAILS, {}
    )

    tables = {int(str(size)): part for size, part in comparison.groupby("size")}
    text, article = "The rule saves time (%), more so as J grows", _article(8.55, 9.88, 14.33, 16.10)
    saves = _per_size(
        2, text, article, tables, lambda part: [part["saved"]], lambda part: f"{part['saved'].mean():.2f}"
    )
    large, small = tables[max(tables)]["saved"], tables[min(tables)]["saved"]
    test = stats.mannwhitneyu(large, small)
    growth = (HOLDS if test.statistic > len(large) * len(small) / 2 else FAILS) if test.pvalue < ALPHA else UNCLEAR
    yield Claim(2, text, article, saves.ours, overall([saves.verdict, growth]), saves.by_size)


def _ranking_margins(rpd: pd.DataFrame) -> Iterator[Any]:
    middle = ("HIG_LS1", "HGA_LS2", "HGA_VNA")
    yield from (rpd[name] - rpd["HIG_VNA"] for name in SIX[1:])
    yield from (rpd[name] - rpd["HIG_LS2"] for name in (*middle, "HIG_LS3"))
    yield from (rpd["HIG_LS3"] - rpd[name] for name in middle)


def _settling_margins(table: pd.DataFrame) -> Iterator[Any]:
    yield from (table[name] - table["HIG_LS1"] for name in SIX if name != "HIG_LS1")
    yield from (table[name] - table["HIG_VNA"] for name in SIX[2:])
    yield table["ls1_worse"]


def _ranked(table: pd.DataFrame) -> str:
    """The six from the lowest mean up."""
    means = table[list(SIX)].mean().round(9).sort_values(kind="stable")
    signs = ["=" if low == high else "<" for low, high in pairwise(means)]
    return " ".join(f"{name} {sign}" for name, sign in zip(means.index, [*signs, ""], strict=True)).strip()


def _comparison_claims(results: Results) -> Iterator[Claim]:
    labels = {name: entry.label for name in SIX if (entry := results.find(name))}

    def by_size(measure: str, *names: str) -> dict[int, pd.DataFrame]:
        columns = [labels[name] for name in names]
        return {
            size: results.wide(measure, size)[columns].set_axis(list(names), axis=1).dropna() for size in results.sizes
        }

    def lead(number: int, text: str, article: str, measure: str, rival: str) -> Iterator[Claim]:
        if {"HIG_VNA", rival} <= labels.keys():
            tables = {
                size: t.assign(lead=t[rival] - t["HIG_VNA"]) for size, t in by_size(measure, "HIG_VNA", rival).items()
            }
            yield _per_size(number, text, article, tables, lambda t: [t["lead"]], lambda t: f"{t['lead'].mean():z.2f}")

    if len(labels) == len(SIX):
        text = "HIG_VNA is best at every size, HIG_LS2 second, HIG_LS3 last (ARPD of the mean)"
        yield _per_size(
            3, text, "HIG_VNA < HIG_LS2 < ... < HIG_LS3", by_size("rpd_mean", *SIX), _ranking_margins, _ranked
        )
    yield from lead(
        4, "HIG_VNA leads HIG_LS2 in ARPD of the mean (points)", _article(0.3, 1.16, 1.12, 1.2), "rpd_mean", "HIG_LS2"
    )
    yield from lead(
        5,
        "HIG_VNA leads HGA_VNA in ARPD of the maximum (points)",
        _article(0.93, 1.27, 2.01, 1.4),
        "rpd_max",
        "HGA_VNA",
    )
    yield from lead(
        6, "HIG_VNA has a smaller standard deviation than HGA_VNA (by points of RPD)", "smaller", "rpd_sd", "HGA_VNA"
    )
    if HIT_COUNTS.keys() <= labels.keys() and 20 in results.sizes:
        table = by_size("rpd_max", *HIT_COUNTS)[20]
        hits = (table < 1e-9).sum()
        steps = (HOLDS if more > fewer else FAILS if more < fewer else UNCLEAR for more, fewer in pairwise(hits))
        article = ", ".join(f"{name} {count}" for name, count in HIT_COUNTS.items()) + " of 10"
        ours = ", ".join(f"{name} {count}" for name, count in hits.items()) + f" of {len(table)}"
        yield Claim(
            7, "At J = 20, the instances on which the best known plan is found", article, ours, overall(steps), {}
        )
    if len(labels) == len(SIX):
        shares = settling_shares(results)[list(labels.values())].set_axis(list(labels), axis=1)
        tables = {
            size: shares.loc[size].assign(ls1_worse=rpd["HIG_LS1"] - rpd["HIG_VNA"]).dropna()
            for size, rpd in by_size("rpd_mean", "HIG_LS1", "HIG_VNA").items()
            if size in shares.index
        }
        text = "HIG_LS1 settles first, on worse plans; HIG_VNA settles second"
        yield _per_size(8, text, "HIG_LS1 < HIG_VNA < the rest", tables, _settling_margins, _ranked)


def judge_claims(results: Results) -> list[Claim]:
    """The claims whose algorithms the study has."""
    comparison = rule_against_enumeration(results)
    return [*(_rule_claims(comparison) if comparison is not None else ()), *_comparison_claims(results)]


def claims_table(claims: list[Claim]) -> Table:
    def detail(claim: Claim) -> str:
        sizes = {
            verdict: [str(s) for s in claim.by_size if claim.by_size[s] == verdict]
            for verdict in (HOLDS, FAILS, UNCLEAR)
        }
        parts = [f"{verdict} at J = {', '.join(found)}" for verdict, found in sizes.items() if found]
        return (
            f"{claim.verdict} ({'; '.join(parts)})" if set(claim.by_size.values()) - {claim.verdict} else claim.verdict
        )

    rows = [Row([claim.number, claim.text, claim.article, claim.ours, detail(claim)]) for claim in claims]
    headings = [Heading("No.", decimals=0), *map(Heading, ("Claim", "Article", "Ours", "Verdict"))]
    return Table("claims", "The article's claims", RULES, headings, rows)
