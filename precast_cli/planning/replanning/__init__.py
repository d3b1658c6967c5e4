"""Planning again from the state of the floor."""
