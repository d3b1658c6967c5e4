"""The table of where a timed study's runs went, and how much search their seconds bought."""

from precast_cli.report.measures.results import Results
from precast_cli.report.tables.table import Heading, Row, Table


def processor_table(results: Results) -> Table:
    runs = results.distinct.fillna({"cpu": "not known"}).astype({"evaluations": float, "wall_seconds": float})
    runs["seconds"] = runs["seconds"].where(runs["seconds"] > 0)  # A coarse clock can miss a whole run.
    runs["stretch"] = runs["wall_seconds"] / runs["seconds"]
    runs["rate"] = runs["evaluations"].where(runs["evaluations"] > 0) / runs["seconds"] / 1e6
    rows = []
    for _, part in runs.groupby(["size", "cpu"]):
        rates = part.groupby("algorithm")["rate"].mean().reindex(results.labels)
        where = [int(part["size"].iloc[0]), part["cpu"].iloc[0], part["instance"].nunique()]
        rows.append(Row([*where, part["stretch"].mean(), part["stretch"].max(), *rates]))
    headings = [
        Heading("J", decimals=0),
        Heading("Processor"),
        Heading("Instances", decimals=0),
        *(Heading(title, "Wall / CPU time", 2) for title in ("mean", "most")),
        *(Heading(label, decimals=2) for label in results.labels),
    ]
    note = (
        "An evaluation scores one candidate sequence. Wall time exceeds CPU time when a run waits for its core, "
        "which costs it none of its limit. An algorithm that counts no evaluations has a blank. "
        "report/runs.csv names each run's processor."
    )
    return Table("processors", "Millions of evaluations a second, by processor", note, headings, rows, key_columns=2)
