"""Slow work in the background."""

import asyncio
import threading

import dsdwidgets as dsd
from dsdwidgets.models.progress import reported
from dsdwidgets.widgets.building.actions import Actions
from dsdwidgets.widgets.building.background import Background
from tests.support.views import control, words_of


async def until(condition):
    async with asyncio.timeout(20):
        while not condition():
            await asyncio.sleep(0.01)


def test_slow_work_is_followed_cancelled_replaced_and_tried_again():
    gate, finished, ended = threading.Semaphore(0), [], []

    def work():
        try:
            for _ in reported(range(4)):
                gate.acquire()
            return "slow"
        finally:
            ended.append(True)

    async def in_a_kernel():
        background = Background(actions := Actions())
        background.start("Thinking", work, finished.append, meanwhile=lambda: finished.append("cleared"))
        assert "Thinking…" in words_of(background)
        assert finished == ["cleared"]
        gate.release(2)
        await until(lambda: background._bar.value == 0.5)
        control(background, "Cancel").click()
        gate.release()
        await until(lambda: ended)
        assert "Cancelled." in words_of(background)

        control(background, "Try again").click()
        gate.release(4)
        await until(lambda: "slow" in finished)
        assert "dsd-hidden" in background._dom_classes

        background.start("Thinking", work, finished.append)
        background.start("Failing", lambda: dsd.Histogram([2, 1]), finished.append)
        gate.release()
        await until(lambda: "reversed" in actions.message.value)

    asyncio.run(in_a_kernel())
    assert finished == ["cleared", "cleared", "slow"]
    assert len(ended) == 3
