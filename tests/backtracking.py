"""Finds text on which a regular expression is slow, by counting steps instead of seconds.

Python's engine does not tell how many steps it took. So the pattern, as Python parses it, is walked here in the same
order, with the real engine judging each single character. The texts that are tried lead up to one of the pattern's
loops, repeat something many times, and then spoil the match. That finds the usual faults, but is no proof.
"""

import re
import string
from itertools import product
from re import _compiler, _parser

REPEATS = 12
MOST_STEPS = 200_000
LONGEST_BOUNDED = 100  # A repeat with a higher limit counts as one with none.
_COMMON = string.printable + "\xa0é楼€"


class Walk:
    """A pattern as a graph. A node is a list: its kind, what it tests, and the nodes that may follow, best first."""

    def __init__(self, pattern, is_anchored):
        self.tree, self.is_anchored = _parser.parse(pattern.pattern, pattern.flags & ~re.UNICODE), is_anchored
        self.is_bytes = isinstance(pattern.pattern, bytes)
        self.letters = dict.fromkeys(_COMMON + str(pattern.pattern))
        self.groups, self.tests, self.loops = {}, {}, []
        self._note_loops(self.tree, "")
        self.start = self._graph(self.tree, ["end", is_anchored, []])

    def _test(self, item):
        if (key := repr(item)) not in self.tests:
            self.tests[key] = _compiler.compile(_parser.SubPattern(self.tree.state, [item]), self.tree.state.flags)
        return self.tests[key]

    def _typed(self, text):
        return text.encode("latin-1", "replace") if self.is_bytes else text

    def _note_loops(self, items, lead):
        """Note a text that leads to each loop, and some that go round it. Returns a short text that matches."""
        text = ""
        for item in items:
            kind, value = str(item[0]), item[1]
            if kind.endswith("_REPEAT"):
                once = self._note_loops(value[2], lead + text)
                if value[1] > LONGEST_BOUNDED:
                    self.loops.append((lead + text, once, value[2]))
                text += once * value[0]
            elif kind == "BRANCH":
                text += min((self._note_loops(branch, lead + text) for branch in value[1]), key=len)
            elif kind == "SUBPATTERN":
                self.groups[value[0]] = value[3]
                text += self._note_loops(value[3], lead + text)
            elif kind in ("ATOMIC_GROUP", "GROUPREF"):
                text += self._note_loops(self.groups[value] if kind == "GROUPREF" else value, lead + text)
            elif kind.startswith("ASSERT"):
                self._note_loops(value[1], lead + text)
            elif kind == "LITERAL":
                text += chr(value)
            elif kind != "AT":
                text += next((each for each in self.letters if self._test(item).match(self._typed(each))), "")
        return text

    def _graph(self, items, then):
        for item in reversed(list(items)):
            kind, value = str(item[0]), item[1]
            if kind == "POSSESSIVE_REPEAT":
                then = ["atomic", self._repeat(*value, ["end", False, []], is_lazy=False), [then]]
            elif kind.endswith("_REPEAT"):
                then = self._repeat(*value, then, is_lazy=kind == "MIN_REPEAT")
            elif kind == "BRANCH":
                then = ["choice", None, [self._graph(branch, then) for branch in value[1]]]
            elif kind in ("SUBPATTERN", "GROUPREF"):  # A reference back may match all that its group may.
                then = self._graph(value[3] if kind == "SUBPATTERN" else self.groups[value], then)
            elif kind == "ATOMIC_GROUP":
                then = ["atomic", self._graph(value, ["end", False, []]), [then]]
            elif kind.startswith("ASSERT") and value[0] > 0:
                then = [kind, self._graph(value[1], ["end", False, []]), [then]]
            else:
                then = ["test", self._test(item), [then]]
        return then

    def _repeat(self, least, most, body, then, is_lazy):
        node, order = then, -1 if is_lazy else 1
        if most > LONGEST_BOUNDED:
            node = ["choice", None, []]
            node[2] += [self._graph(body, node), then][::order]
        else:  # A bounded repeat adds only a constant factor, so a few rounds stand for all.
            for _ in range(min(most - least, 3)):
                node = ["choice", None, [self._graph(body, node), then][::order]]
        for _ in range(least):
            node = self._graph(body, node)
        return node

    def _end(self, node, text, position):
        """Where the first match from here ends, or None."""
        stack = [(node, position)]
        while stack and self.steps < MOST_STEPS:
            (kind, test, following), position = stack.pop()
            self.steps += 1
            if kind == "end" and (not test or position == len(text)):
                return position
            if kind == "test":
                position = match.end() if (match := test.match(text, position)) else None
            elif kind == "atomic":
                position = self._end(test, text, position)
            elif kind.startswith("ASSERT") and (self._end(test, text, position) is None) == (kind == "ASSERT"):
                position = None
            if position is not None:
                stack += [(each, position) for each in reversed(following)]
        return None

    def count_steps(self, text):
        """Of `fullmatch` if it is anchored, and otherwise of `findall`."""
        self.steps, position, text = 0, 0, self._typed(text)
        while position <= (0 if self.is_anchored else len(text)):
            position = max(position + 1, self._end(self.start, text, position) or 0)
        return self.steps

    def suspects(self):
        """Each is a start, a part to repeat, and an end."""
        for lead, once, body in self.loops:
            loop = self._graph(body, ["end", True, []])
            kinds = {}
            for letter in map(self._typed, self.letters):
                self.steps = 0
                if self._end(loop, letter, 0):
                    kinds.setdefault(tuple(bool(test.match(letter)) for test in self._in_loops()), letter)
            singles = [each.decode("latin-1") if self.is_bytes else each for each in kinds.values()]
            parts = {once, lead, lead + once, *singles, *(lead + each for each in singles)} - {""}
            yield from product({lead, "\0" + lead}, sorted(parts), ("\0", "\n\0", "0"))

    def _in_loops(self):
        """Letters that these tests and the pattern's first do not tell apart are tried only once."""
        items = [item for _, _, body in self.loops for item in body] + list(self.tree)[:1]
        return [self._test(item) for item in items if str(item[0]) in ("IN", "LITERAL", "NOT_LITERAL", "ANY")]


def slow_text(pattern, is_anchored):
    """A start, a part and an end, such that the steps grow faster than the part's repeats. None if none is found."""
    walk = Walk(pattern, is_anchored)
    for start, part, end in dict.fromkeys(walk.suspects()):
        few, more, most = (walk.count_steps(start + part * REPEATS * times + end) for times in (1, 2, 3))
        if most >= MOST_STEPS or (most - more) - (more - few) > REPEATS**2 / 2:
            return start, part, end
    return None
