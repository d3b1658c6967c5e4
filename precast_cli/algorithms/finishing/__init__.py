"""What follows a search before a planner gets its plan: fitting in rejected orders, and making the plan steady."""
