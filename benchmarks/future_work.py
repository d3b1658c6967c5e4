"""The tables of docs/future-work.md, from the published studies `sensitivity`, `factories` and `events`."""

import json
from dataclasses import replace
from functools import partial

import click
import pandas as pd
from common import ROOT, print_header, print_row

from precast_cli import QuoteCostFrom, generate, load_study, solve
from precast_cli.report.figures.canvas import add_legend, as_png_and_pdf, look, new_panels

OBJECTIVES = {"due_min": "Counted from the wished date (ours)", "start": "Counted from hour 0"}
MEASURES = {
    "tnr": ("TNR", ",.0f"),
    "accepted": ("Accepted (%)", ".1f"),
    "mean_quote_delay": ("Quote delay (h)", ".1f"),
    "total_tardiness": ("Tardiness (h)", ".0f"),
}
AS_IN_THE_REPLICATION = "tightness == 1 and overtime_hours == 4"
POLICIES = ("keep", "replan", "hindsight")
EVENTS = ("None", "Breakdowns", "Rush orders", "Both")


def runs_of(study):
    runs = load_study(ROOT / f"results/{study}-published").runs.rename(columns=lambda name: name.rpartition(".")[2])
    return runs.assign(accepted=100 * runs.accepted_share)


def print_table(header, rows):
    print_header(*header)
    for row in rows:
        print_row(*row)
    print()


def print_sensitivity(runs):
    """Each cell has the value under our objective, and then under the other."""

    def cells(part):
        means = part.groupby("quote_cost_from")[list(MEASURES)].mean()
        return [" / ".join(f"{means[key][each]:{form}}" for each in OBJECTIVES) for key, (_, form) in MEASURES.items()]

    names = [name for name, _ in MEASURES.values()]
    by_gamma = runs.query(AS_IN_THE_REPLICATION).groupby("quote_cost")
    print_table(["Gamma", *names], ([f"{gamma:g}", *cells(part)] for gamma, part in by_gamma))
    by_plant = runs.query("quote_cost == 3").groupby(["tightness", "overtime_hours"])
    rows = ([f"{tightness:g}", f"{hours:g} h", *cells(part)] for (tightness, hours), part in by_plant)
    print_table(["Tightness", "Overtime", *names], rows)


def print_worthless_orders(gammas=(2, 3, 4, 5, 9)):
    """Counted from hour 0, an order earns nothing if even its wished date costs its whole profit."""

    def shares(size):
        orders = [order for number in range(1, 11) for order in generate(size, number, 2022).orders]
        counts = (sum(60 * order.profit <= gamma * order.due_min for order in orders) for gamma in gammas)
        return (f"{count / len(orders):.1%}" for count in counts)

    print_table(["J", *(f"Gamma = {each}" for each in gammas)], ([size, *shares(size)] for size in (20, 30, 50, 70)))


def print_distance_from_optimum(runs, sample=36):
    gaps = []
    for run in runs.sample(sample, random_state=1).itertuples():
        changes = {"quote_cost_from": QuoteCostFrom(run.quote_cost_from), "overtime": 60 * int(run.overtime_hours)}
        plant, number = replace(generate(20).plant, **changes), int(run.instance.partition("-")[2])
        book = generate(20, number, 2022, plant, quote_cost=run.quote_cost, tightness=run.tightness)
        gaps.append(1 - run.tnr / solve(book, "EXACT", time_limit=60).bound)
    print(f"{sum(gap < 1e-9 for gap in gaps)} of {sample} runs are optimal.")
    print(f"The mean gap is {sum(gaps) / sample:.2%}, and the largest {max(gaps):.2%}.")


def draw_sensitivity(runs):
    figure, panels = new_panels(len(MEASURES), height=2.3)
    means = runs.query(AS_IN_THE_REPLICATION).groupby(["quote_cost_from", "quote_cost"])
    lines = {}
    for panel, (key, (name, _)) in zip(panels, MEASURES.items(), strict=True):
        for number, (objective, label) in enumerate(OBJECTIVES.items()):
            values = means[key].mean()[objective]
            (lines[label],) = panel.plot(values, **look(number))
        panel.set(title=name, xlabel="Gamma", xticks=values.index, ylim=(0, 1.05 * panel.get_ylim()[1]))
    add_legend(figure, lines, shortens=False)
    return figure


def behind_auto(runs):
    """By how many percent each algorithm's mean is below that of AUTO, by the number of factories."""
    means = runs.pivot_table("tnr", ["factories", "instance"], "algorithm")
    gaps = 100 * (1 - means.drop(columns="AUTO").div(means.AUTO, axis=0)).groupby("factories").mean()
    return gaps[gaps.mean().sort_values().index]


def print_factories(runs):
    gaps = behind_auto(runs)
    rows = ([count, *(f"{gap:.2f}" for gap in row)] for count, row in gaps.iterrows())
    print_table(["Factories", *(f"`{name}`" for name in gaps)], rows)


def draw_factories(runs):
    figure, (panel,) = new_panels(1, height=3)
    gaps = behind_auto(runs)
    lines = {name: panel.plot(gaps[name], **look(number))[0] for number, name in enumerate(gaps)}
    panel.set(xlabel="Factories", xticks=gaps.index, ylabel="TNR below that of AUTO (%)", ylim=(0, None))
    add_legend(figure, lines)
    return figure


def event_runs():
    """The stored lines, because only those say which orders were rush orders."""
    rows = []
    for run in map(json.loads, (ROOT / "results/events-published/runs.jsonl").read_text().splitlines()):
        rush = {event["order"] for event in run.get("events", []) if "order" in event}
        kind = EVENTS[2 * bool(rush) + (run["setting"]["events.breakdowns"] != "none")]
        taken = 100 * len(rush & set(run["sequence"])) / len(rush) if rush else None
        rows.append((kind, run["algorithm"], run["tnr"], run.get("missed_deadlines", 0), taken))
    return (
        pd.DataFrame(rows, columns=["events", "policy", "tnr", "missed", "rush"]).groupby(["events", "policy"]).mean()
    )


def print_events(means):
    def row(events, policy):
        tnr, missed, rush = means.loc[events, policy]
        loss = 100 * (1 - tnr / means.tnr[events, "hindsight"])
        return events, f"`{policy}`", f"{tnr:,.0f}", f"{loss:.1f}", f"{missed:.2f}", f"{rush:.0f}" if rush >= 0 else ""

    header = "Events", "Policy", "TNR", "Below `hindsight` (%)", "Missed deadlines", "Rush orders accepted (%)"
    print_table(header, (row(events, policy) for events in EVENTS[1:] for policy in POLICIES))


def draw_events(means):
    figure, panels = new_panels(2, height=2.6)
    lost = 100 * (1 - means.tnr / means.tnr["None", "hindsight"])
    titles = "TNR lost, against a plant with no events (%)", "Missed deadlines in a run"
    bars = {}
    for panel, values, title in zip(panels, (lost, means.missed), titles, strict=True):
        for number, policy in enumerate(POLICIES):
            places = [place + 0.27 * (number - 1) for place in range(len(EVENTS) - 1)]
            heights = [values[events, policy] for events in EVENTS[1:]]
            bars[policy] = panel.bar(places, heights, 0.25, color=look(number)["color"])
            panel.bar_label(bars[policy], fmt="%.1f")
        panel.set_xticks(range(len(EVENTS) - 1), EVENTS[1:])
        panel.set_title(title)
        panel.grid(axis="x", visible=False)
    add_legend(figure, bars)
    return figure


@click.command(help=__doc__)
@click.option("--figures", is_flag=True, help="Draw the page's three figures again, into docs/.")
@click.option("--optima", is_flag=True, help="Set a sample of the runs on sensitivity against EXACT's proofs.")
def main(figures, optima):
    sensitivity, factories, events = runs_of("sensitivity"), runs_of("factories"), event_runs()
    print_sensitivity(sensitivity)
    print_worthless_orders()
    print_factories(factories)
    print_events(events)
    if optima:
        print_distance_from_optimum(sensitivity)
    drawings = {
        "sensitivity": partial(draw_sensitivity, sensitivity),
        "factories": partial(draw_factories, factories),
        "events": partial(draw_events, events),
    }
    for name, draw in drawings.items() if figures else ():
        (ROOT / f"docs/{name}.png").write_bytes(as_png_and_pdf(draw)[0])


if __name__ == "__main__":
    main()
