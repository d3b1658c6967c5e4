"""The problem and its plain evaluator. Times are whole minutes; money is exact."""
