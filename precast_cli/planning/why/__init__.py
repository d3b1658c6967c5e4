"""Why an order is complete when it is, and what would make it sooner."""
