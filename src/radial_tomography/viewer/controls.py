"""The panel's labels and buttons, and nothing of what they do."""

from collections.abc import Iterator
from dataclasses import replace
from html import escape

from qtpy.QtCore import Qt
from qtpy.QtWidgets import (
    QHBoxLayout,
    QLabel,
    QListWidget,
    QProgressBar,
    QPushButton,
    QRadioButton,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from ..io.hints import Hints
from .display import Display
from .pointer import TOOLS


def each_hint(hints: Hints) -> Iterator[tuple[str, Hints]]:
    """Each correction in words, and the hints without it."""
    if hints.center:
        yield "centre at {:.0f}, {:.0f}".format(*hints.center), replace(hints, center=None)
    if hints.line:
        yield "inoculation line", replace(hints, line=None)
    if hints.annulus:
        yield (
            "annulus from {:.0f} to {:.0f} px".format(*hints.annulus),
            replace(hints, annulus=None),
        )
    for name, points in hints.strains.items():
        for k, (x, y) in enumerate(points):
            rest = {**hints.strains, name: points[:k] + points[k + 1 :]}
            strains = {key: own for key, own in rest.items() if own}
            yield f"{name} at {x:.0f}, {y:.0f}", replace(hints, strains=strains)
    for k in range(len(hints.exclude)):
        others = hints.exclude[:k] + hints.exclude[k + 1 :]
        yield f"region {k + 1} left out", replace(hints, exclude=others)


def _label() -> QLabel:
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setWordWrap(True)
    return label


class Controls:
    """`buttons` are by their text, and `tools` by their key in `TOOLS`."""

    def __init__(self, parent: QWidget) -> None:
        self.title, self.advice, self.status = _label(), _label(), _label()
        self.answer, self.corrections, self.busy = QTextBrowser(), QListWidget(), QProgressBar()
        self.tools = {key: QRadioButton(text) for key, (text, _) in TOOLS.items()}
        self.buttons: dict[str, QPushButton] = {}
        self.title.setStyleSheet("font-weight: bold")
        self.corrections.setMaximumHeight(110)
        self.busy.setRange(0, 0)
        self.busy.setMaximumHeight(8)
        layout = QVBoxLayout(parent)
        layout.addLayout(self._row("Open image", "Open folder"))
        layout.addLayout(self._row("Previous", "Next"))
        layout.addWidget(self.title)
        layout.addWidget(self.answer, stretch=1)
        for widget in (self.busy, *self.tools.values(), self.advice, self.corrections):
            layout.addWidget(widget)
        layout.addLayout(self._row("Remove", "Undo"))
        layout.addLayout(self._row("Save", "Open report"))
        layout.addWidget(self.status)
        parent.setMinimumWidth(330)

    def _row(self, *texts: str) -> QHBoxLayout:
        row = QHBoxLayout()
        for text in texts:
            self.buttons[text] = QPushButton(text)
            row.addWidget(self.buttons[text])
        return row

    def tell(self, display: Display, remarks: tuple[str, ...] = ()) -> None:
        """The answer, the strains, the verdict and the warnings. A name stays text."""
        strains = " &nbsp; ".join(
            f'<span style="color: #{bytes(own.rgb).hex()}">●</span>&nbsp;{escape(own.name)}'
            for own in display.strains
        )
        parts = [
            *(f"<i>{escape(remark)}</i>" for remark in remarks),
            display.answer and f"<b>{escape(display.answer)}</b>",
            strains,
            display.verdict and f"Cycle verdict: {escape(display.verdict)}",
            *(f"Note: {escape(note)}" for note in display.notes),
        ]
        self.answer.setHtml("".join(f"<p>{part}</p>" for part in parts if part))

    def list_hints(self, hints: Hints) -> None:
        """One line for each correction."""
        self.corrections.clear()
        self.corrections.addItems([words for words, _ in each_hint(hints)])
