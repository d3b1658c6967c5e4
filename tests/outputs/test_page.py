"""Finding one's way in the page, in a real browser."""

import json
import re
from dataclasses import replace
from pathlib import Path

import pytest

from precast_cli import evaluate, read_instance, replan, write_plan
from precast_cli.outputs.page.yard import yard_by_day
from precast_cli.outputs.type_colours import PALETTE, colours_for, stored_type_colours
from precast_cli.outputs.view import PlanView
from tests.browser import linked_files, opened
from tests.builders import ROOT
from tests.planning.mornings import random_morning

EXPORT = ROOT / "examples/export"
REJECTED = "PO-24160"
# Whether nothing covers the middle of an element, and that is in the window.
IS_SEEN = """element => {
    const {x, y, width, height} = element.getBoundingClientRect();
    return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
}"""


@pytest.fixture(scope="module")
def plan():
    book = read_instance(EXPORT / "orders.xlsx", EXPORT / "plant.yaml", EXPORT / "orders.xlsx", sheet="Open orders")
    book = replace(book, orders=book.orders[1::2])  # Half of it is quicker to draw.
    first = evaluate(
        book, [each.name for each in sorted(book.orders, key=lambda x: x.due_min) if each.name != REJECTED]
    )
    return replan(book, first, now=52, keep_sequence=True)


@pytest.fixture(scope="module")
def folder(plan, tmp_path_factory):
    return write_plan(plan, tmp_path_factory.mktemp("plan"), reasons=False)[0].parent


def fill_of(page, selector):
    return page.locator(selector).first.evaluate("bar => getComputedStyle(bar).fill")


@pytest.mark.slow
@pytest.mark.parametrize("width", [1300, 375])
def test_find_and_the_links_stay_in_view_and_enter_goes_on(plan, folder, width):
    assert folder / "day-sheets.html" in linked_files(folder / "plan.html")
    wanted = [each.order.name for each in plan.bookings if each.order.other_columns["Customer"] == "Customer E"]
    with opened(folder / "plan.html", width) as page:
        for name, heading in (("Accepted", "#accepted"), ("Hall 2", "#line-2 h2"), ("To act on", "#to-act-on")):
            page.click(f"nav >> text={name}")
            assert all(page.locator(each).evaluate(IS_SEEN) for each in ("#search", "nav", heading))
        page.fill("#search", "customer e")
        assert page.inner_text("#found") == f"{len(wanted)} in the plan, 1 rejected"
        for name in [*wanted, REJECTED, wanted[0]]:
            page.press("#search", "Enter")
            assert page.inner_text("#place").startswith(name)
            assert page.locator(".current .key, .bar.current").evaluate(IS_SEEN)
        page.press("#search", "Shift+Enter")
        assert page.inner_text("#place").startswith(REJECTED)
        page.fill("#search", wanted[0])
        page.press("#search", "Enter")
        kinds = []
        for _ in range(int(re.search(r"of (\d+)", page.inner_text("#place"))[1])):
            kinds.append(page.locator(".current").evaluate("each => each.closest('table')?.id ?? each.classList[0]"))
            page.press("#search", "Enter")
        assert kinds[0] == "bar" and "due" in kinds and kinds[-1] == "quotes"


@pytest.mark.slow
def test_a_click_keeps_the_search_and_back_keeps_the_colours(plan, folder):
    with opened(folder / "plan.html") as page:
        by_type = fill_of(page, ".bar.o1")
        page.fill("#search", plan.sequence[1])
        faded = fill_of(page, ".bar.o1")
        for fill in (by_type, faded):
            page.locator(".bar.o1").first.click()
            assert page.input_value("#search") == plan.sequence[1] and fill_of(page, ".bar.o1") == fill
            assert fill_of(page, ".bar.o2") != faded != by_type
        page.fill("#search", "")
        page.select_option("#meaning", "lateness")
        by_lateness = fill_of(page, ".bar.o1")
        page.click("text=line-Carousel.html")
        elsewhere = next(each.order.name for each in plan.bookings if each.line == 1)
        for name, answer in (
            (elsewhere, "1 on Hall 2"),
            (REJECTED, "1 rejected"),
            (plan.sequence[0], "1 on this line"),
        ):
            page.fill("#search", name)
            assert page.inner_text("#found") == answer
        page.go_back()
        page.wait_for_selector("#shades >> text=lateness")
        assert page.input_value("#meaning") == "lateness" and fill_of(page, ".bar.o1") == by_lateness != by_type


@pytest.mark.slow
def test_enter_goes_on_from_the_same_match_after_a_click(folder):
    with opened(folder / "plan.html") as page:
        page.fill("#search", "customer e")
        for _ in range(2):
            page.keyboard.press("Enter")
        page.click(".bar.current")
        assert "(2 of" in page.inner_text("#place") and page.is_visible("#tip")
        page.keyboard.press("Enter")
        assert "(3 of" in page.inner_text("#place") and not page.is_visible("#tip")


@pytest.mark.slow
@pytest.mark.parametrize("width", [1300, 375])
def test_a_long_table_fits_the_window_and_is_printed_whole(plan, folder, width):
    hidden = "table => table.offsetHeight - table.parentNode.clientHeight"
    with opened(folder / "plan.html", width) as page:
        page.click("nav >> text=Accepted")
        heights = page.eval_on_selector_all("#quotes tbody tr", "rows => rows.map(row => row.offsetHeight)")
        assert len(heights) == len(plan.bookings) and max(heights) < 30  # No column wraps far out of sight.
        page.eval_on_selector("#quotes", "table => table.parentNode.scrollTop = 9000")
        assert all(page.locator(f"#quotes {cell}").last.evaluate(IS_SEEN) for cell in ("th.key", "td.key"))
        assert page.eval_on_selector("#quotes", hidden) > 0
        key, reason = (page.locator(f"#rejections td.{name}").bounding_box()["width"] for name in ("key", "why"))
        assert key + reason <= width - 20  # A reason can be read without scrolling to and fro.
        page.emulate_media(media="print")
        assert page.eval_on_selector("#quotes", hidden) <= 1


@pytest.mark.slow
@pytest.mark.parametrize("name", ["plan.html", "line-Hall-2.html", "day-sheets.html"])
def test_on_a_phone_the_orders_name_stays_in_view_in_every_table(folder, name):
    script = f"""tables => tables.slice(0, 12).flatMap(table => [0, 300, 9000].map(left => {{
        const titles = [...table.tHead.lastElementChild.cells].map(cell => cell.textContent.trim());
        const cell = table.tBodies[0].rows[0].cells[Math.max(0, titles.indexOf("Order"))];
        table.parentNode.scrollLeft = left;
        scrollBy(0, cell.getBoundingClientRect().top - 400);
        return ({IS_SEEN})(cell) && cell.getBoundingClientRect().right <= 375;
    }}))"""
    with opened(folder / name, width=375) as page:
        assert set(page.eval_on_selector_all("table", script)) == {True}
        assert page.evaluate("document.documentElement.scrollWidth") <= 375


@pytest.mark.slow
def test_each_promise_is_marked_on_its_day(plan, folder):
    script = """marks => marks.map(mark => {
        const strip = mark.closest("svg"), x = mark.getBBox().x + mark.getBBox().width / 2;
        const day = [...strip.querySelectorAll(".date")].findLast(date => date.getAttribute("x") < x);
        return [+mark.dataset.no, day.textContent, mark.nextElementSibling.textContent, mark.matches(".missed")];
    })"""
    with opened(folder / "plan.html") as page:
        page.add_style_tag(content=".week.far { content-visibility: visible; }")
        marks = sorted(page.eval_on_selector_all(".strip .due", script))
        today = [int(page.locator(f"#line-{number} .count").first.text_content()) for number in (1, 2)]
        assert int(page.locator("#yard td:nth-child(4)").first.inner_text()) == sum(today) > max(today)
    for (number, day, text, is_missed), booking in zip(marks, plan.bookings, strict=True):
        due = plan.instance.plant.wall_clock(booking.due)
        name, when = plan.sequence[number - 1], f"{due.day} {due:%b}"
        assert (text, day) == (name, f"{due:%a} {when}") or (text, day) == (f"{name}, {when} →", "Su")
        assert is_missed == bool(booking.tardiness)


def test_a_date_that_the_chart_does_not_reach_is_written_at_its_edge(write, tmp_path):
    orders = "order,work,profit,tardiness_cost,due_min\nA,1,9,0,2027-06-01\nB,1,9,0,2027-02-01"
    plant = {"start": "2027-03-01 07:00", "stages": [{"name": "work", "kind": "interruptible"}]}
    write_plan(evaluate(read_instance(write("orders.csv", orders), plant)), tmp_path)
    page = (tmp_path / "plan.html").read_text()
    assert ">A, 1 Jun →<" in page and ">← B, 1 Feb<" in page and page.count("<figure") == 1


def test_a_crowd_of_dates_is_marked_and_counted(write, tmp_path):
    orders = "order,work,profit,tardiness_cost,due_min\n" + "".join(f"O{n},0.1,9,0,6\n" for n in range(20))
    plant = {"stages": [{"name": "work", "kind": "interruptible"}]}
    write_plan(evaluate(read_instance(write("orders.csv", orders), plant)), tmp_path)
    page = (tmp_path / "plan.html").read_text()
    assert page.count('class="due o') == 20 and ">8 more<" in page


def test_the_yard_has_the_pieces_that_are_finished_and_not_yet_due():
    total = 0
    for seed in range(30):
        book, first, now = random_morning(seed, 8, shop_floor=seed % 2)
        plan = replan(book, first, now=now / 60, keep_sequence=True)
        leaves = {each.order.name: max(each.due, each.completion) for each in plan.bookings}
        for line in PlanView(plan, {}).lines:
            yard = yard_by_day(line, 1000)
            for day in range(min(yard), max(yard) + 3):
                end = line.plant.midnight(day + 1)
                assert yard.get(day, 0) == sum(x.stage_ends[-1] <= end < leaves[x.order.name] for x in line.pieces)
            total += sum(yard.values())
    assert total > 50


def test_a_type_keeps_its_colour_while_others_come_and_go(precast, write):
    def colours(types, *command):
        rows = "".join(f"{name},{name},1,9,0,99\n" for name in types)
        write("orders.csv", f"order,type,work,profit,tardiness_cost,due_min\n{rows}")
        precast(command[0], "orders.csv", "--plant", "plant.yaml", *command[1:], "--out", types)
        chart = json.loads(re.search(r"const chart = (.*);", Path(types, "plan.html").read_text())[1])
        return {label: colour for label, colour, _ in chart["meanings"][0][1]}

    write("plant.yaml", "stages: [{name: work, kind: interruptible}]")
    monday = colours("bcd", "evaluate")
    tuesday = colours("acd", "replan", "--from", "bcd", "--now", 0, "--iterations", 5)
    wednesday = colours("abd", "replan", "--from", "acd/plan.json", "--now", 0, "--iterations", 5)
    assert len(set((monday | tuesday).values())) == 4 and len(wednesday) == 3
    assert {*tuesday.items(), *wednesday.items()} <= (tuesday | monday).items()
    for damaged in ('{\n "type_colours": {"b": "red; }"},\n', "[]", '{"orders": 1}', "{"):
        assert stored_type_colours(write("damaged.json", damaged)) == {}


def test_a_type_that_is_gone_gives_up_its_colour_last():
    full = colours_for(map(str, range(len(PALETTE))), {})
    later = colours_for([*map(str, range(1, len(PALETTE))), "new", "new", "rare"], full)
    assert later == {name: colour for name, colour in full.items() if name != "0"} | {"new": full["0"]}
