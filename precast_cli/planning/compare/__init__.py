"""What changes to the plant are worth: scenarios, each searched and set against the plant as it is."""
