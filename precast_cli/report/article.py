"""How a study relates to the article: whether it repeats one of its tables, and whether it has its budget."""

from precast_cli.report.measures.entries import find
from precast_cli.report.measures.results import Results
from precast_cli.study.config import StopRule
from precast_cli.study.folder.manifest import StudiedAlgorithm
from precast_cli.support.wording import counted

SIX = ("HIG_VNA", "HIG_LS1", "HIG_LS2", "HIG_LS3", "HGA_LS2", "HGA_VNA")
SECONDS_PER_ORDER = 0.6


def entries_of(results: Results) -> list[tuple[str, StudiedAlgorithm]]:
    """The entries that stand for the article's algorithms in any setting, each with its name there."""
    return [(name, entry) for setting in results.by_setting for name in SIX if (entry := find(setting, name))]


def is_annealed(results: Results) -> bool:
    """Whether any of the article's HIGs may accept a worse plan here, which they never do in the article."""
    return any(entry.params.get("temperature") for _, entry in entries_of(results))


def has_its_design(results: Results) -> bool:
    """The article's tables have neither factors nor events."""
    return not results.manifest.factors and not results.is_dynamic


def repeats_table4(results: Results) -> bool:
    """Whether the study compares all six of the article's algorithms, as the article describes them."""
    return has_its_design(results) and len(entries_of(results)) == len(SIX) and not is_annealed(results)


def repeats_table2(results: Results) -> bool:
    return has_its_design(results) and set(SIX) <= {tuning.name for tuning in results.manifest.tuning}


def limit_in_words(stop: StopRule, time_scale: float) -> str:
    if stop.seconds_per_order:
        return f"{stop.seconds_per_order * time_scale:g} s per order"
    if stop.evaluations_per_order:
        return f"{counted(stop.evaluations_per_order, 'evaluation')} per order"
    if stop.evaluations:
        return counted(stop.evaluations, "evaluation")
    return f"{stop.seconds * time_scale:g} s" if stop.seconds else counted(stop.iterations or 0, "iteration")


def budget_warning(results: Results, repeats_table3: bool) -> str:
    """Empty if every run has the time that the article gives it."""
    runs, scale = results.planned, results.manifest.time_scale
    shares = {run.seconds and round(run.seconds / run.instance.size / SECONDS_PER_ORDER, 6) for run in runs}
    if shares == {1}:
        return ""
    limits = list(dict.fromkeys(limit_in_words(each.stop, scale) for each in results.algorithms))
    ours = f"a {'search' if results.is_dynamic else 'run'} stops after {' or '.join(limits)}"
    if repeats_table3:
        return f"This may not be the article's budget. Here {ours}, and we do not know how many the article allows."
    comparison = f"and in the article after {SECONDS_PER_ORDER} s per order"
    if len(shares) == 1 and (share := shares.pop()):
        ratio = f"{100 * share:.3g}% of" if share < 1 else f"{share:.3g} times"
        comparison = f"which is {ratio} the article's {SECONDS_PER_ORDER} s per order"
    return f"This is not the article's budget. Here {ours}, {comparison}. Results can change with the budget."
