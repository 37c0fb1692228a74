"""A model's runs in a run store, with their labels.

A run without labels is stored as its numbers. One with labels is stored under another fingerprint,
as the model returned it and behind the tag of its layout. Each layout is stored once, under a
third. A curve is thus interpolated after it is read, and its run serves a study of any other axis.
"""

import hashlib
import json
from collections.abc import Callable

import numpy as np

from ._arrays import Floats
from ._layout import UNLABELLED, Block, Layout, Part
from ._native import Store

# What a store has of a run: its layout and outputs, the reason for its failure, or nothing.
Stored = tuple[Layout, list[float]] | str | None
Tag = tuple[float, float]

# Among the layouts, that of the runs which release 0.1.0 stored without their labels.
_OF_UNLABELLED: Tag = (-1.0, -1.0)


class RunStore:
    def __init__(
        self,
        store: Store,
        fingerprint: str,
        check_model: Callable[[], object],
        order_matters: bool = False,
    ) -> None:
        """`check_model` raises if the model is no longer that of the `fingerprint`.

        `order_matters` if runs may have lost labels that the study would order them by.
        """
        self._plain = store.under(fingerprint)
        self._labelled = self._plain.under(f"{fingerprint} labelled")
        self._layouts = self._plain.under(f"{fingerprint} layouts")
        self.check_model, self._order_matters = check_model, order_matters
        self._known: dict[Tag, Layout] = {}
        self._lost_labels = self._layout(_OF_UNLABELLED)

    @property
    def lacks_order(self) -> bool:
        """Whether it takes a new run to tell what the columns of unlabelled ones are."""
        return self._order_matters and self._lost_labels is None

    def learn_order(self, block: Block) -> None:
        """Notes the labels that unlabelled runs have lost, from a new run of the same model."""
        layout = block.layout
        tells = layout.is_array or (self._order_matters and not layout.parts)
        if self._lost_labels is None and tells and block.succeeded.any():
            self._layouts.save(np.array([_OF_UNLABELLED]), [_encoded(layout)])
            self._lost_labels = layout

    def lookup(self, keys: Floats, are_checked: bool = True) -> list[Stored]:
        """The runs that `are_checked`, or else those that wait for the repeat check."""
        plain, layout = self._plain.lookup(keys, are_checked), self._lost_labels or UNLABELLED
        stored: list[Stored] = [(layout, run) if isinstance(run, list) else run for run in plain]
        lacking = [line for line, run in enumerate(plain) if not isinstance(run, list)]
        for line, run in zip(
            lacking, self._labelled.lookup(keys[lacking], are_checked), strict=True
        ):
            if isinstance(run, list) and (own := self._layout((run[0], run[1]))):
                stored[line] = own, run[2:]
        return stored

    def save(
        self, keys: Floats, blocks: list[Block], reasons: dict[int, str], are_checked: bool
    ) -> None:
        """`reasons` tell why the runs at some lines failed."""
        self.check_model()
        plain: dict[int, list[float] | str] = {}
        labelled: dict[int, list[float] | str] = {}
        layouts: dict[Tag, Layout] = {}
        start = 0
        for block in blocks:
            self.learn_order(block)
            tag = _tag(block.layout)
            runs = zip(block.values.tolist(), block.succeeded.tolist(), strict=True)
            for line, (values, succeeded) in enumerate(runs, start):
                if not succeeded:
                    plain[line] = reasons.get(line) or block.failure(line - start)
                elif block.layout.parts:
                    labelled[line], layouts[tag] = [*tag, *values], block.layout
                else:
                    plain[line] = values
            start += len(block.values)
        # Layouts go first, so that no run is ever without its own.
        if new := {tag: layout for tag, layout in layouts.items() if tag not in self._known}:
            self._layouts.save(np.array(list(new)), list(map(_encoded, new.values())))
            self._remember(new)
        for store, lines in ((self._plain, plain), (self._labelled, labelled)):
            if lines:
                store.save(keys[list(lines)], list(lines.values()), are_checked)

    def confirm(self, keys: Floats) -> None:
        """Notes that these runs have passed the repeat check."""
        for store in (self._plain, self._labelled):
            waiting = {k: run for k, run in enumerate(store.lookup(keys, False)) if run is not None}
            if waiting:
                store.save(keys[list(waiting)], list(waiting.values()))

    def forget(self, keys: Floats) -> None:
        self._plain.forget(keys)
        self._labelled.forget(keys)

    def _layout(self, tag: Tag) -> Layout | None:
        if tag not in self._known:
            (numbers,) = self._layouts.lookup(np.array([tag]))
            if not isinstance(numbers, list):
                return None
            self._remember({tag: _decoded(numbers)})
        return self._known[tag]

    def _remember(self, layouts: dict[Tag, Layout]) -> None:
        # Under adaptive steps each run has its own, and those need not pile up.
        self._known = self._known | layouts if len(self._known) < 64 else layouts


def _encoded(layout: Layout) -> list[float]:
    """A store holds only numbers: here the length of a text, the text, and the curves' places."""
    parts = [
        [part.name, part.width if part.is_curve else None, part.axis, part.is_counted]
        for part in layout.parts
    ]
    text = json.dumps([layout.is_array, parts]).encode()
    words = np.frombuffer(text + b" " * (-len(text) % 4), "<u4")
    places = (place for part in layout.parts for place in part.places.tolist())
    return [len(words), *words.tolist(), *places]


def _decoded(numbers: list[float]) -> Layout:
    end = 1 + int(numbers[0])
    is_array, listed = json.loads(np.array(numbers[1:end], "<u4").tobytes())
    parts = []
    for name, width, axis, is_counted in listed:
        places = None if width is None else np.array(numbers[end : end + width]).tobytes()
        parts.append(Part(name, places, axis, is_counted))
        end += width or 0
    return Layout(tuple(parts), is_array)


def _tag(layout: Layout) -> Tag:
    """96 bits of its digest."""
    digest = hashlib.sha256(np.array(_encoded(layout), "<f8").tobytes()).digest()
    return float(int.from_bytes(digest[:6], "big")), float(int.from_bytes(digest[6:12], "big"))
