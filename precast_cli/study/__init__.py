"""Studies: instances, the list of runs, their store, and the processes that do them."""
