"""A sheet as an HTML table. It is built here, since a template takes seconds over 5,000 rows."""

from html import escape

from precast_cli.outputs.cells import Column, Sheet, Value, shown

FULL_FROM = 0.85
_EXPLANATIONS = ("reason", "late_cause")  # These name other orders, so a search passes over them.


def table(sheet: Sheet, name: str = "", is_sortable: bool = True, only: set[int] | None = None) -> str:
    """`only` has row numbers, from 1."""
    attributes = (f' id="{name}"' if name else "") + " class=sortable" * is_sortable
    head, body = table_parts(sheet, only)
    return f'<div class="scroll"><table{attributes}><thead>{head}</thead><tbody>{body}</tbody></table></div>'


def table_parts(sheet: Sheet, only: set[int] | None = None) -> tuple[str, str]:
    """The row of headings, and the other rows."""
    columns, styles = sheet.columns, _styles(sheet.columns)
    head = "".join(f"<th{_class(style)}>{escape(each.title)}" for each, style in zip(columns, styles, strict=True))
    rows = (row for number, row in enumerate(sheet.rows, 1) if only is None or number in only)
    return f"<tr>{head}", "".join(f"<tr>{''.join(map(_cell, row, columns, styles))}\n" for row in rows)


def _styles(columns: list[Column]) -> list[str]:
    """The `key` column stays in view when the table scrolls sideways. It is the order's name, if there is one."""
    key = next((number for number, column in enumerate(columns) if column.key == "order"), 0)
    styles = [{"text": "", "box": "box"}.get(column.kind, "n") for column in columns]
    styles = ["why" if column.key in _EXPLANATIONS else style for column, style in zip(columns, styles, strict=True)]
    styles[key] = "key"
    return styles


def _class(style: str) -> str:
    return style and f" class={style}"


def _cell(value: Value, column: Column, style: str) -> str:
    attributes = _class(style)
    if column.kind == "percent" and isinstance(value, float):
        attributes = f' class="n share{" full" * (value >= FULL_FROM)}" style="--share:{value:.0%}"'
    elif column.key == "tardiness" and value:
        attributes = ' class="n late"'
    return f"<td{attributes}>{'<input type=checkbox>' if column.kind == 'box' else escape(shown(value, column.kind))}"
