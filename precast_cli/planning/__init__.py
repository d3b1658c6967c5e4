"""The questions that users ask: which plan is best, why an order is rejected, which required orders conflict."""
