"""The stated limits on input."""

MAX_ORDERS = 5_000
MAX_STAGES = 50
MAX_DAYS = 3_653  # Ten years, with their leap days.
MAX_HOURS = MAX_DAYS * 24
MAX_AMOUNT = 10**13
MAX_PIECES = 20_000
MAX_RESOURCES = 200
MAX_CLOSURES = 10_000  # With the holidays.
MAX_LINES = 20
MAX_TIME_FACTOR = 100
MAX_STATIONS = 50  # At one stage.
MAX_CHANGEOVER_ROWS = 250_000  # In one table.
