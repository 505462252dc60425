import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt

Button, CTRL = Qt.MouseButton, Qt.KeyboardModifier.ControlModifier


def test_the_wheel_zooms_at_the_cursor_and_fit_returns(window, mouse, open_case):
    corner, view = next(iter(open_case("plane-lee-frame").nodes.values())), window.viewport
    at, scale = mouse.at(corner), view.camera.scale
    mouse.wheel(corner, 4)
    assert view.camera.scale > 2 * scale
    assert (mouse.at(corner) - at).manhattanLength() <= 2
    assert not view.camera.shows(view.drawing.points)
    view.setFocus()
    mouse.key(Qt.Key.Key_F)
    assert view.camera.scale == pytest.approx(scale)


@pytest.mark.parametrize("button", [Button.MiddleButton, Button.RightButton])
def test_a_drag_pans_a_plane_model(mouse, open_case, button):
    open_case("plane-lee-frame")
    at = mouse.at((0, 0))
    mouse.drag(QPoint(50, 50), QPoint(90, 70), button)
    assert mouse.at((0, 0)) - at == QPoint(40, 20)


def test_a_space_model_orbits_and_has_standard_views(window, mouse, open_case):
    open_case("space-star-dome")
    view = window.viewport
    before = view.camera
    mouse.drag(QPoint(50, 50), QPoint(150, 80), Button.RightButton)
    assert view.camera.yaw != before.yaw and view.camera.scale == before.scale
    for name, right, up in (("XY", 0, 1), ("XZ", 0, 2), ("YZ", 1, 2)):
        mouse.press(f"view.{name}")
        assert view.camera.axes[:2] == pytest.approx(np.eye(3)[[right, up]])
        assert view.camera.shows(view.drawing.points)
    mouse.key(Qt.Key.Key_4, CTRL)
    assert view.camera.axes == pytest.approx(before.axes)


def test_the_view_draws_back_to_hold_the_deformed_shape(window, solved, qtbot):
    result, view = solved("plane-roll-up"), window.viewport
    window.document.replace(result.model)
    view.set_camera(view.camera.panned(0, -0.4 * view.height()))
    window.session.set_result(result)
    assert not view.camera.shows(view.pose.swept_points())
    qtbot.waitUntil(lambda: view.camera.shows(view.pose.swept_points()))
