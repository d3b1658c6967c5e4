"""A plant: its stages, its calendar, its resources and its lines."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields, replace
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import cached_property
from typing import Any

from precast_cli.model.calendar import DAY, Window, WorkingTime, joined
from precast_cli.model.changeover import Changeover
from precast_cli.model.limits import MAX_DAYS
from precast_cli.model.plant_parts import DEFAULT_STAGES as DEFAULT_STAGES
from precast_cli.model.plant_parts import Closure as Closure
from precast_cli.model.plant_parts import Hours as Hours
from precast_cli.model.plant_parts import Kind as Kind
from precast_cli.model.plant_parts import QuantityMeans as QuantityMeans
from precast_cli.model.plant_parts import QuoteCostFrom as QuoteCostFrom
from precast_cli.model.plant_parts import Quoting as Quoting
from precast_cli.model.plant_parts import Resource as Resource
from precast_cli.model.plant_parts import Stage as Stage
from precast_cli.model.units import PoolKind

WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")

# The fields of a plant to which a line's own entries are added. Any other that a line gives replaces the plant's.
ADDED_BY_LINES = ("holidays", "closed", "open")

_REACH_DAYS = 3  # A day's windows, with their overtime, are over within this many days.


@dataclass(frozen=True)
class Line:
    """A production line or a factory. Lines share nothing, and an order is made whole on one.

    Attributes
    ----------
    name : str or None
        None only in `Plant.all_lines` of a plant that lists no lines.
    plant : Plant
        The line's whole calendar and its resources, as a plant without lines.
    time_factor : Fraction
        It multiplies the minutes of every stage but curing.
    types : frozenset of str
        The types of order that it can make. If it is empty, it can make all.
    own : mapping
        What the plant file gave for this line alone, by the names of `Plant`'s attributes. The line keeps these when
        the plant is changed. A program need not give them: whatever differs from the plant's counts as the line's own.
    """

    name: str | None
    plant: "Plant"
    time_factor: Fraction = Fraction(1)
    types: frozenset[str] = frozenset()
    own: Mapping[str, Any] = field(default_factory=dict, compare=False, repr=False)

    def takes(self, order_type: str) -> bool:
        """Whether it can make an order of this type."""
        return not self.types or order_type.casefold() in self._folded_types

    def scaled(self, minutes: tuple[int, ...]) -> tuple[int, ...]:
        """Each stage's minutes on this line, rounded half up."""
        if self.time_factor == 1:
            return minutes
        times, parts = self.time_factor.as_integer_ratio()
        pairs = zip(self.plant.stages, minutes, strict=True)
        return tuple(n if stage.kind is Kind.CURING else (2 * n * times + parts) // (2 * parts) for stage, n in pairs)

    @cached_property
    def _folded_types(self) -> set[str]:
        return {name.casefold() for name in self.types}


@dataclass(frozen=True)
class Plant:
    """A plant's stages, calendar, resources and lines. `read_instance` makes one from a plant file.

    `Plant()` is the article's plant. `dataclasses.replace` gives a changed copy, and passes the change on to the lines
    just as an edit of the plant file would: each line follows, except in what it has of its own.

    Attributes
    ----------
    stages : tuple of Stage
        In the order in which a piece passes them.
    shift : int
        The minutes of a working day's one shift, which begins at the time of day of hour 0.
    overtime : int
        The minutes for which a stage with overtime works longer.
    due_step : int
        The minutes between the due dates that may be quoted.
    start : datetime or None
        The date and time of hour 0, by the clock on the wall.
    workdays : frozenset of int
        The days of the week that have a shift. Monday is 0.
    holidays : frozenset of date
        Whole days off.
    own_headers : mapping
        What the plant's order books call each column: the plant file's `columns`.
    format : int
        Of its files and its plans, 1 or 2. A plant file needs format 2 for `hours` to `quantity_means`.
    hours : tuple or None
        For each weekday from Monday, its windows of working time as (start, end), in minutes from that day's midnight.
        If given, it takes the place of `shift` and `workdays`.
    closed : tuple of Closure
        Breakdowns, services and half days.
    quote : Quoting
        Which due dates may be quoted.
    resources : tuple of Resource
        Moulds, curing places and the like. Each line has its own units of them.
    lines : tuple of Line
        Empty for a plant that is one line. Each line works by its own `Line.plant`, exactly as it is given here. This
        plant's calendar then says what a date without a time means, and which dates are quoted.
    quantity_means : QuantityMeans
        Whether its order books count all the pieces of an order, or only those that are not yet shipped.
    skip_rows : mapping
        By a column's header, the values for which a row of its order books is left out.
    quote_cost_from : QuoteCostFrom
        From when the hours count that an order's `quote_cost` is paid for.
    open : tuple of Closure
        Extra working time, such as one Saturday. It wins over `holidays`, and `closed` wins over it.
    lead : int
        The minutes on the clock from an order's last piece leaving the last stage until the order is complete. An
        order's own `lead` wins over it.
    customer_column, site_column : str
        The headers of the columns of its order books that name an order's customer and its site, for the call list.
        If they are empty, the columns `customer` and `site` count.
    day_sheet_columns : tuple of str
        The headers of the columns of its order books that the day sheets show.
    """

    stages: tuple[Stage, ...] = DEFAULT_STAGES
    shift: int = 8 * 60
    overtime: int = 4 * 60
    due_step: int = 60
    start: datetime | None = None
    workdays: frozenset[int] = frozenset(range(7))
    holidays: frozenset[date] = frozenset()
    own_headers: Mapping[str, str] = field(default_factory=dict, compare=False)  # It bears on no plan.
    format: int = 1
    hours: Hours | None = None
    closed: tuple[Closure, ...] = ()
    quote: Quoting = Quoting.STEPS
    resources: tuple[Resource, ...] = ()
    lines: tuple[Line, ...] = ()
    quantity_means: QuantityMeans = QuantityMeans.ORDERED
    skip_rows: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False)
    quote_cost_from: QuoteCostFrom = QuoteCostFrom.DUE_MIN
    open: tuple[Closure, ...] = ()
    lead: int = 0
    customer_column: str = field(default="", compare=False)
    site_column: str = field(default="", compare=False)
    day_sheet_columns: tuple[str, ...] = field(default=(), compare=False)
    # If it has lines: the same plant without them. `replace` hands this to the copy, which so learns what has changed.
    _common: "Plant | None" = field(default=None, compare=False, repr=False, kw_only=True)

    def __post_init__(self) -> None:
        before, common = self._common, replace(self, lines=()) if self.lines else None
        if before and common:
            if changed := [key for key in _SETTINGS if getattr(before, key) != getattr(common, key)]:
                object.__setattr__(
                    self, "lines", tuple(_following(each, before, common, changed) for each in self.lines)
                )
            else:
                common = before
        object.__setattr__(self, "_common", common)

    def for_line(self, own: Mapping[str, Any]) -> "Plant":
        """The `Line.plant` of a line that has these settings of its own, and otherwise this plant's.

        `own` has names of attributes. Under `stages` it has, by a stage's name, what differs in that stage.
        """
        common, settings = self._common or self, dict(own)
        for key in own.keys() & ADDED_BY_LINES:
            settings[key] = _COLLECTIONS[key](dict.fromkeys([*getattr(common, key), *own[key]]))
        if "stages" in own:
            settings["stages"] = tuple(replace(each, **own["stages"].get(each.name, {})) for each in common.stages)
        derived = replace(common, **settings)
        return common if derived == common else derived  # Then they share their calendars, which are slow to work out.

    def own_settings(self, line: Line) -> dict[str, Any]:
        """What a line has of its own, in the form that `for_line` takes."""
        own: dict[str, Any] = {}
        for key in _SETTINGS:
            ours, theirs = getattr(self, key), getattr(line.plant, key)
            if key in ADDED_BY_LINES:
                inherited = set(ours) - set(line.own.get(key, ()))
                own |= {key: _COLLECTIONS[key](extra)} if (extra := [x for x in theirs if x not in inherited]) else {}
            elif key == "stages":
                stages = _stage_differences(ours, theirs, line.own.get(key, {}))
                own |= {key: stages} if stages else {}
            elif theirs != ours or key in line.own:
                own[key] = theirs
        if own.keys() & {"shift", "workdays"}:  # The plant's `hours` would take their place.
            own["hours"] = line.plant.hours
        return own

    @cached_property
    def all_lines(self) -> tuple[Line, ...]:
        """A plant that lists none is one line."""
        return self.lines or (Line(None, self),)

    @property
    def features(self) -> list[str]:
        """What it has that the article's plant lacks, by the names of the plant file."""
        used = {
            "hours": self.hours or any(stage.hours for stage in self.stages),
            "closed": self.closed,
            "quote: day_ends": self.quote is Quoting.DAY_ENDS,
            "resources": self.resources,
            "lines": self.lines and not self._is_its_one_line,
        }
        return [*(name for name, value in used.items() if value), *self.shop_floor_features]

    @property
    def shop_floor_features(self) -> list[str]:
        """Those of its `features` that a plan has more keys for."""
        plants = [line.plant for line in self.lines] or [self]
        used = {
            "stations": any(pool.resource is None and pool.size > 1 for plant in plants for pool in plant.pools),
            "changeover": self.changeovers,
            "open": self.open or any(plant.open for plant in plants),
            "lead_hours": self.lead,
        }
        return [name for name, value in used.items() if value]

    @cached_property
    def pools(self) -> tuple[PoolKind, ...]:
        """The stations of each stage that has several or has a changeover, and then the resources."""
        stations = (
            PoolKind(position, position, None, stage.stations, stage.changeover)
            for position, stage in enumerate(self.stages)
            if stage.kind is not Kind.CURING and (stage.stations > 1 or stage.changeover)
        )
        resources = (PoolKind(r.first, r.last, n, r.count, r.changeover) for n, r in enumerate(self.resources))
        return (*stations, *resources)

    @cached_property
    def changeovers(self) -> tuple[Changeover, ...]:
        """The different ones of all its lines."""
        plants = [line.plant for line in self.lines] or [self]
        return tuple(dict.fromkeys(pool.changeover for plant in plants for pool in plant.pools if pool.changeover))

    def with_changeovers(self, changed: Callable[[Changeover], Changeover]) -> "Plant":
        """The same plant, with every changeover of every line gone through `changed`."""
        known: dict[Changeover | None, Changeover | None] = {each: changed(each) for each in self.changeovers}

        def copy(plant: Plant) -> Plant:
            stages = tuple(replace(each, changeover=known.get(each.changeover)) for each in plant.stages)
            resources = tuple(replace(each, changeover=known.get(each.changeover)) for each in plant.resources)
            lines = tuple(replace(line, plant=copy(line.plant)) for line in plant.lines)
            other = replace(plant, stages=stages, resources=resources, lines=lines, _common=None)
            vars(other).update(_times=plant._times, regular_from=plant.regular_from)
            return other

        return self if all(old is new for old, new in known.items()) else copy(self)

    @cached_property
    def _is_its_one_line(self) -> bool:
        line, *others = self.lines
        return not others and line.time_factor == 1 and line.plant == self._common

    @cached_property
    def holiday_numbers(self) -> frozenset[int]:
        """The holidays from hour 0 on that fall on one of `workdays`."""
        return frozenset(day for day in self._holiday_days if day >= 0 and self._weekday(day) in self.workdays)

    @cached_property
    def _holiday_days(self) -> frozenset[int]:
        return frozenset((day - self.start.date()).days for day in self.holidays) if self.start else frozenset()

    @property
    def has_days_off(self) -> bool:
        return len(self.workdays) < 7 or bool(self.holiday_numbers) or not all(self.hours or ())

    def is_workday(self, day: int) -> bool:
        return bool(self.windows_on(day))

    def midnight(self, day: int) -> int:
        """When a day begins, in minutes from hour 0."""
        return day * DAY - (self.start.hour * 60 + self.start.minute if self.start else 0)

    def windows_on(self, day: int, hours: Hours | None = None) -> list[Window]:
        """The regular windows that belong to a day, by a stage's `hours` or else by the plant's."""
        if day in self._holiday_days:
            return []
        if hours := hours or self.hours:
            return [(self.midnight(day) + start, self.midnight(day) + end) for start, end in hours[self._weekday(day)]]
        return [(day * DAY, day * DAY + self.shift)] if self._weekday(day) in self.workdays else []

    def day_end(self, day: int) -> int:
        """What a date with no time means. In format 1, a day off ends when its shift would have."""
        if self.format == 1:
            return day * DAY + self.shift
        windows = self.windows_on(day)
        return windows[-1][1] if windows else self.midnight(day + 1)

    def day_ended_at(self, moment: int, is_promise: bool = False) -> date | None:
        """The date that means this moment, if the moment is the midnight after that date. A day off ends so.

        A promise may have been given for a day off that has since become a working day, so any midnight counts for it.
        """
        day, minute = divmod(moment - self.midnight(0), DAY)
        ends_day = not minute and (is_promise or self.day_end(day - 1) == moment)
        clock = self.wall_clock(moment - 1) if ends_day else None
        return clock.date() if clock else None

    @cached_property
    def day_ends(self) -> list[int]:
        """Of all the working days that a due date can fall on."""
        days = range(-MAX_DAYS - _REACH_DAYS, MAX_DAYS + _REACH_DAYS)
        return sorted({windows[-1][1] for day in days if (windows := self.windows_on(day))})

    @property
    def regular_time(self) -> WorkingTime:
        """The plant's own hours, with no overtime and no closure of a single stage."""
        return self._time(None, False, None)

    @property
    def extended_time(self) -> WorkingTime:
        return self._time(None, True, None)

    def working_time(self, stage: Stage, with_overtime: bool = True) -> WorkingTime:
        """Stages that are open at the same times share one."""
        name = stage.name if stage.name in self._named_stages else None
        return self._time(stage.hours, stage.overtime and with_overtime, name)

    @cached_property
    def times(self) -> tuple[WorkingTime, ...]:
        """Each stage's working time."""
        return tuple(map(self.working_time, self.stages))

    @cached_property
    def longest_times(self) -> dict[int, int]:
        """By position: the most minutes that an uninterruptible stage can take, if it has a limit."""
        positions = (position for position, stage in enumerate(self.stages) if stage.kind is Kind.UNINTERRUPTIBLE)
        return {n: window for n in positions if (window := self.times[n].longest_window()) is not None}

    def too_long(self, minutes: tuple[int, ...]) -> list[int]:
        """The positions of the stages at which these minutes fit into no window."""
        return [position for position, window in self.longest_times.items() if minutes[position] > window]

    def leave(self, position: int, ready: int, minutes: int) -> int:
        """When a piece that is ready for a stage at `ready` leaves it."""
        return self.leavers[position](ready, minutes) if minutes else ready

    @cached_property
    def leavers(self) -> list[Callable[[int, int], int]]:
        """By stage: `leave`, for a piece that has work there."""
        return [
            {
                Kind.INTERRUPTIBLE: time.after_work,
                Kind.UNINTERRUPTIBLE: time.after_unbroken_work,
                Kind.CURING: time.after_curing,
            }[stage.kind]
            for stage, time in zip(self.stages, self.times, strict=True)
        ]

    def begin(self, position: int, ready: int, minutes: int) -> int:
        """Its first minute of work there. Curing, and a stage of no length, begin when it is ready."""
        kind, time = self.stages[position].kind, self.times[position]
        if minutes == 0 or kind is Kind.CURING:
            return ready
        return time.next_work(ready) if kind is Kind.INTERRUPTIBLE else time.first_fit(ready, minutes)

    def with_resources(self, resources: tuple[Resource, ...]) -> "Plant":
        """The same plant with other resources. It shares this one's calendars, which are slow to work out."""
        other = replace(self, resources=resources)
        vars(other).update(_times=self._times, regular_from=self.regular_from)
        return other

    def wall_clock(self, moment: int) -> datetime | None:
        """None if the plant has no start, or the moment is past the last year that a date can hold."""
        try:
            return self.start + timedelta(minutes=moment) if self.start else None
        except OverflowError:
            return None

    def _weekday(self, day: int) -> int:
        return ((self.start.weekday() if self.start else 0) + day) % 7

    @cached_property
    def regular_from(self) -> int:
        """The day from which every week is like the last, at every stage."""
        if not self.features:  # The day after a holiday is irregular too: no overtime runs over into it.
            return max(self.holiday_numbers, default=-1) + 2
        last_days = (span.end // DAY for span in (*self.closed, *self.open))
        return max([-1, *self._holiday_days, *last_days]) + 1 + _REACH_DAYS

    @cached_property
    def _named_stages(self) -> set[str | None]:
        return {span.stage for span in (*self.closed, *self.open)}

    @cached_property
    def _times(self) -> dict[tuple[Hours | None, bool, str | None], WorkingTime]:
        return {}

    def _time(self, hours: Hours | None, has_overtime: bool, stage: str | None) -> WorkingTime:
        if (key := (hours, has_overtime, stage)) not in self._times:
            windows, longest = self._windows(hours, has_overtime)
            closures = [(each.start, each.end) for each in self.closed if each.stage in (None, stage)]
            if extra := [(max(0, each.start), each.end) for each in self.open if each.stage in (None, stage)]:
                windows = joined([*windows, *extra])
            self._times[key] = WorkingTime(windows, closures, self.regular_from, longest)
        return self._times[key]

    @cached_property
    def _known_windows(self) -> dict[tuple[Hours | None, bool], tuple[list[Window], int]]:
        return {}

    def _windows(self, hours: Hours | None, has_overtime: bool) -> tuple[list[Window], int]:
        """Joined, and before any closure, so that stages can share them. With them, the most minutes of one day."""
        if (key := (hours, has_overtime)) not in self._known_windows:
            # Hour 0 may fall within an earlier day's hours, but it starts the first shift.
            days = range(-_REACH_DAYS if hours or self.hours else 0, self.regular_from + 8)
            by_day = [windows for day in days if (windows := self.windows_on(day, hours))]
            if has_overtime:
                by_day = [[(windows[0][0], windows[-1][1] + self.overtime)] for windows in by_day]
            longest = max(sum(end - start for start, end in windows) for windows in by_day)
            self._known_windows[key] = joined(window for windows in by_day for window in windows), longest
        return self._known_windows[key]


_SETTINGS = [each.name for each in fields(Plant) if each.name not in ("lines", "_common")]
_COLLECTIONS = {key: type(getattr(Plant, key)) for key in ADDED_BY_LINES}


def _following(line: Line, before: Plant, after: Plant, changed: list[str]) -> Line:
    """The line once the `changed` settings of its plant have gone from those of `before` to those of `after`."""
    own = before.own_settings(line)
    derived = after.for_line(own)
    plant = replace(line.plant, **{key: getattr(derived, key) for key in changed})
    return replace(line, plant=derived if plant == derived else plant, own=own)


def _stage_differences(
    ours: tuple[Stage, ...], theirs: tuple[Stage, ...], given: Mapping[str, Mapping[str, Any]]
) -> dict[str, dict[str, Any]]:
    differences: dict[str, dict[str, Any]] = {}
    for our, their in zip(ours, theirs, strict=False):
        for key in (each.name for each in fields(Stage)):
            if getattr(their, key) != getattr(our, key) or key in given.get(our.name, {}):
                differences.setdefault(our.name, {})[key] = getattr(their, key)
    return differences
