"""A hand on the mouse of a real napari window."""

import time

import numpy as np
from qtpy.QtCore import QPointF, Qt
from qtpy.QtGui import QMouseEvent
from qtpy.QtTest import QTest
from qtpy.QtWidgets import QApplication, QInputDialog, QMessageBox

LEFT, NONE = Qt.MouseButton.LeftButton, Qt.MouseButton.NoButton
Kind = QMouseEvent.Type


class Hand:
    def __init__(self, panel, size=(1400, 900)):
        self.panel, self.viewer = panel, panel.viewer
        self.canvas = panel.viewer.window._qt_viewer.canvas.native
        panel.window().resize(*size)
        self.wait()
        self.viewer.reset_view()

    def wait(self):
        """Until the analysis has ended. Returns how often the window could answer meanwhile."""
        turns, limit = 0, time.monotonic() + 300
        while self.panel.worker.busy or not turns:
            QApplication.processEvents()
            time.sleep(0.005)
            turns += 1
            assert time.monotonic() < limit
        QApplication.processEvents()
        return turns

    def _send(self, kind, point, button, held):
        camera = self.viewer.scene.camera
        middle = np.array([self.canvas.width(), self.canvas.height()]) / 2
        at = QPointF(*(middle + np.subtract(point, camera.center[:0:-1]) * camera.zoom))
        event = QMouseEvent(kind, at, at, button, held, Qt.KeyboardModifier.NoModifier)
        QApplication.sendEvent(self.canvas, event)

    def drag(self, *points):
        """Through points of the image; one point is a click."""
        self._send(Kind.MouseButtonPress, points[0], LEFT, LEFT)
        for point in points[1:]:
            time.sleep(0.02)  # napari drops moves that come faster
            self._send(Kind.MouseMove, point, NONE, LEFT)
            QApplication.processEvents()
        self._send(Kind.MouseButtonRelease, points[-1], LEFT, NONE)

    def tool(self, key):
        self.panel.controls.tools[key].click()

    def press(self, text):
        button = self.panel.controls.buttons[text]
        assert button.isEnabled()
        QTest.mouseClick(button, LEFT)
        return self.wait()

    def _dialog(self, kind):
        (dialog,) = (own for own in self.panel.findChildren(kind) if own.isVisible())
        return dialog

    def name(self, point, name):
        self.tool("name")
        self.drag(point)
        dialog = self._dialog(QInputDialog)
        dialog.setTextValue(name)
        dialog.accept()
        self.wait()

    def answer(self, button):
        self._dialog(QMessageBox).button(getattr(QMessageBox.StandardButton, button)).click()
        self.wait()

    @property
    def words(self):
        return self.panel.controls.answer.toPlainText()
