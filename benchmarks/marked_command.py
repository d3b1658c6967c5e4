"""The real `precast` command, which also notes when each of its phases begins. `limits.py` runs it.

The first argument is the file for the notes, which gets a line of JSON for each. The others are the command's.
"""

import atexit
import json
import sys
import time
from importlib import import_module

notes = []


def note(phase, **more):
    notes.append(phase)
    with open(NOTES, "a") as file:
        print(json.dumps({"phase": phase, "wall": time.time(), "cpu": time.process_time(), **more}), file=file)


def mark(module, path, phase, after=None):
    """The phase begins with the function's first call or, with `after`, its first call since that other phase."""
    *classes, name = path.split(".")
    owner = import_module(f"precast_cli.{module}")
    owner = getattr(owner, classes[0]) if classes else owner
    function = getattr(owner, name)

    def marked(*arguments, **keywords):
        if phase not in notes and (after is None or after in notes):
            note(phase)
        return function(*arguments, **keywords)

    setattr(owner, name, marked)


def mark_solve():
    """Also note the TNR of the search's best plan, which is what Ctrl-C must keep."""
    module = import_module("precast_cli.planning.solve")
    solve = module.solve

    def marked(*arguments, **keywords):
        module.solve = solve  # Pricing solves again, and that is not the search.
        note("prepare")
        plan = None
        try:
            plan = solve(*arguments, **keywords)
            return plan
        except module.Interrupted as interruption:
            plan = interruption.plan
            raise
        finally:
            note("reasons", tnr=plan and plan.tnr)

    module.solve = marked


if __name__ == "__main__":
    NOTES = sys.argv.pop(1)
    # A function is marked before the modules that import it by name are loaded.
    mark("model.evaluator", "walk", "check", after="search")
    mark("files.instance", "read_instance", "read")
    mark("search.stop", "Stop.start", "search")
    mark("outputs.folder", "write_plan", "write")
    mark("outputs.as_text", "print_plan", "print")
    mark_solve()
    atexit.register(note, "exit")
    import_module("precast_cli.cli").main()
