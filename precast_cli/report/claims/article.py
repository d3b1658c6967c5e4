"""What the article claims, and what a study finds for each claim at each size."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import NamedTuple

import pandas as pd

from precast_cli.report.article import SIX
from precast_cli.report.claims.rules import MAX_DEVIATION, NEARLY_ALWAYS, Comparison, Verdict, judge, judge_counts
from precast_cli.report.measures.entries import find
from precast_cli.report.measures.enumeration import rule_against_enumeration
from precast_cli.report.measures.inference import ALPHA, fewest_instances, mean_interval, rank_sum
from precast_cli.report.measures.results import Results, ranking
from precast_cli.report.measures.traces import settling_shares, spent_in_words, target_shares
from precast_cli.study.folder.manifest import Levels

SIZES = (20, 30, 50, 70)
SAVINGS = dict(zip(SIZES, (8.55, 9.88, 14.33, 16.10), strict=True))
LEADS_ON_LS2 = dict(zip(SIZES, (0.3, 1.16, 1.12, 1.2), strict=True))
LEADS_ON_HGA = dict(zip(SIZES, (0.93, 1.27, 2.01, 1.4), strict=True))
HIT_COUNTS = {"HIG_VNA": 10, "HIG_LS2": 7, "HGA_LS2": 4, "HGA_VNA": 3}

# Each pair is (lower, higher), as the article has them.
_MIDDLE = ("HIG_LS1", "HGA_LS2", "HGA_VNA")
RANKING = [
    *(("HIG_VNA", name) for name in SIX[1:]),
    *(("HIG_LS2", name) for name in (*_MIDDLE, "HIG_LS3")),
    *((name, "HIG_LS3") for name in _MIDDLE),
]
PACE = [*(("HIG_LS1", name) for name in SIX if name != "HIG_LS1"), *(("HIG_VNA", name) for name in SIX[2:])]


class Finding(NamedTuple):
    size: str
    article: str
    ours: str
    verdict: Verdict


@dataclass(frozen=True)
class Claim:
    number: str
    text: str
    findings: list[Finding]
    caveat: str = ""  # It goes wherever the verdict goes.
    settings: list[Levels] = field(default_factory=list)  # In a study with factors, that of each finding.


def judge_claims(results: Results) -> list[Claim]:
    """The claims whose algorithms the study has. Each setting is judged by itself."""
    if not results.factors:
        return _judge_setting(results)
    claims: dict[str, Claim] = {}
    for setting in results.by_setting:
        levels = {factor: setting.settings[0].levels[factor] for factor in results.factors}
        for claim in _judge_setting(setting):
            whole = claims.setdefault(claim.number, replace(claim, findings=[], settings=[]))
            whole.findings.extend(claim.findings)
            whole.settings.extend([levels] * len(claim.findings))
    return [claims[number] for number in sorted(claims)]


def _judge_setting(results: Results) -> list[Claim]:
    paired = rule_against_enumeration(results)
    return [*(_rule_claims(paired) if paired is not None else ()), *judge_comparisons(results)]


def judge_comparisons(results: Results) -> list[Claim]:
    """Claims 3 to 8, which compare the six algorithms."""
    rivals, spent = _Rivals(results), spent_in_words(results)
    claims = [
        rivals.ranking_claim("3a", "mean"),
        rivals.ranking_claim("3b", "max"),
        rivals.lead_claim("4", "HIG_VNA leads HIG_LS2 in ARPD of the mean", "HIG_LS2", "mean", LEADS_ON_LS2),
        rivals.lead_claim("5", "HIG_VNA leads HGA_VNA in ARPD of the maximum", "HGA_VNA", "max", LEADS_ON_HGA),
        rivals.lead_claim("6", "HIG_VNA has a smaller standard deviation of RPD than HGA_VNA", "HGA_VNA", "sd", {}),
        rivals.hits_claim(),
        rivals.pace_claim("8a", f"the {spent} to settle on their own last plans", settling_shares),
        rivals.pace_claim("8b", f"the {spent} to a common target", target_shares),
    ]
    return [claim for claim in claims if claim.findings]


def _rule_claims(paired: pd.DataFrame) -> Iterator[Claim]:
    parts = {int(str(size)): part for size, part in paired.groupby("size")}
    deviations = {size: part[["max_deviation", "mean_deviation"]].abs().max().max() for size, part in parts.items()}
    yield Claim(
        "1",
        "Rule and enumeration give nearly the same maximum and mean TNR",
        [
            Finding(str(size), f"under {MAX_DEVIATION}%", f"{worst:.3f}%", _holds_if(worst < MAX_DEVIATION))
            for size, worst in deviations.items()
        ],
        "This says little about the article: here both find the best due date exactly and share their seeds, so they "
        "agree by construction.",
    )
    findings = [
        Finding(str(size), _figure(SAVINGS, size), _mean(part["saved"]), judge([Comparison(part["saved"])]))
        for size, part in parts.items()
    ]
    if len(parts) > 1:
        findings.append(_growth(parts[min(parts)]["saved"], parts[max(parts)]["saved"], min(parts), max(parts)))
    yield Claim(
        "2",
        "The rule saves time (%), more so as J grows",
        findings,
        "This says little about the article: the saving follows from how many due dates an instance permits, and our "
        "generator permits more as J grows.",
    )


def _growth(small: "pd.Series[float]", large: "pd.Series[float]", first: int, last: int) -> Finding:
    if min(len(small), len(large)) < fewest_instances(1):
        verdict = Verdict.NONE
    else:
        p, side = rank_sum(large, small)
        verdict = _holds_if(side > 0) if p < ALPHA else Verdict.UNCLEAR
    return Finding(f"{first} to {last}", "grows", f"{large.mean() - small.mean():+.2f}", verdict)


class _Rivals:
    """A study's measures under the article's names. A claim about an algorithm that it lacks has no findings."""

    def __init__(self, results: Results) -> None:
        self.results = results
        self.labels = {name: entry.label for name in SIX if (entry := find(results, name))}

    def ranking_claim(self, number: str, of: str) -> Claim:
        findings = [
            Finding(str(size), "as claimed", ranking(rpd.mean()), judge(self._compare(rpd, RANKING, of, size)))
            for size, rpd in self._tables(f"rpd_{of}", SIX)
        ]
        measure = "maximum" if of == "max" else of
        return Claim(number, f"HIG_VNA is best, HIG_LS2 second and HIG_LS3 last, in ARPD of the {measure}", findings)

    def lead_claim(self, number: str, text: str, rival: str, of: str, article: Mapping[int, float]) -> Claim:
        findings = []
        for size, table in self._tables(f"rpd_{of}", ("HIG_VNA", rival)):
            comparisons = self._compare(table, [("HIG_VNA", rival)], "max" if of == "max" else "mean", size)
            claimed = _figure(article, size) if article else "above 0"
            findings.append(Finding(str(size), claimed, _mean(comparisons[0].margins), judge(comparisons)))
        return Claim(number, f"{text} (by percentage points)", findings)

    def hits_claim(self) -> Claim:
        findings = []
        for size, reached in self._tables("reached_max", list(HIT_COUNTS)):
            if size == SIZES[0]:
                counts = reached.sum().astype(int).tolist()
                article, ours = (", ".join(map(str, each)) for each in (HIT_COUNTS.values(), counts))
                verdict = judge_counts(counts, len(reached))
                findings.append(Finding(str(size), f"{article} of 10", f"{ours} of {len(reached)}", verdict))
        return Claim(
            "7",
            f"In the order {', '.join(HIT_COUNTS)}, each finds the best plan on fewer instances than the one before",
            findings,
        )

    def pace_claim(self, number: str, measure: str, shares_of: Callable[[Results], "pd.Series[float]"]) -> Claim:
        findings = []
        shares = cache(lambda: self._named(self.results.by_instance(shares_of(self.results)), SIX))
        # A run with events is many searches, so it has no one course.
        for size, rpd in () if self.results.is_dynamic else self._tables("rpd_mean", SIX):
            times = shares().loc[rpd.index]
            comparisons = [Comparison(times[later] - times[sooner]) for sooner, later in PACE]
            comparisons += self._compare(rpd, [("HIG_VNA", "HIG_LS1")], "mean", size)
            findings.append(Finding(str(size), "as claimed", ranking(times.mean()), judge(comparisons)))
        return Claim(number, f"HIG_LS1 is quickest but has worse plans, and HIG_VNA is second, in {measure}", findings)

    def _tables(self, measure: str, names: Sequence[str]) -> Iterator[tuple[int, pd.DataFrame]]:
        """By size, the instances on which all these algorithms have the measure."""
        for size in self.results.sizes if set(names) <= self.labels.keys() else ():
            if len(table := self._named(self.results.wide(measure, size), names).dropna()):
                yield size, table

    def _named(self, table: pd.DataFrame, names: Sequence[str]) -> pd.DataFrame:
        return table[[self.labels[name] for name in names]].set_axis(list(names), axis=1)

    def _compare(self, table: pd.DataFrame, pairs: Sequence[tuple[str, str]], of: str, size: int) -> list[Comparison]:
        reached = self._named(self.results.wide(f"reached_{of}", size), list(table.columns)).loc[table.index].mean()
        at_best = reached.round(9) >= NEARLY_ALWAYS
        return [Comparison(table[high] - table[low], bool(at_best[low] and at_best[high])) for low, high in pairs]


def _holds_if(condition: bool) -> Verdict:
    return Verdict.HOLDS if condition else Verdict.FAILS


def _figure(article: Mapping[int, float], size: int) -> str:
    return f"{article[size]:.2f}" if size in article else ""


def _mean(values: "pd.Series[float]") -> str:
    mean = f"{values.mean():z.2f}"
    return mean if len(values) < fewest_instances(1) else "{} ({:z.2f} to {:z.2f})".format(mean, *mean_interval(values))
