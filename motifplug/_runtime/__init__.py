"""What carries a query: its options, workers, progress and plan."""
