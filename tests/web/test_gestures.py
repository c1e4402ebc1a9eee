"""Each gesture of the editor, in a real browser."""

import json
import math

import pytest
from playwright.sync_api import expect

import cgpack
from tests.support import mapping
from tests.web.test_journeys import click, downloaded, enter

ELL = [[0, 0], [60, 0], [60, 20], [20, 20], [20, 40], [0, 40]]
TABLET = {"width": 820, "height": 1100}


class Hand:
    """It works in the stock's own coordinates."""

    def __init__(self, page, server):
        self.page, self.server = page, server

    def begin(self, kind, stock, items, **rules):
        self.server.open("order.json", json.dumps(mapping(kind, stock, items, **rules)))
        self.page.reload()

    def pixel(self, x, y):
        script = "(upright, [x, y]) => new DOMPoint(x, y).matrixTransform(upright.getScreenCTM()).toJSON()"
        point = self.page.eval_on_selector(".still > g", script, [x, y])
        return point["x"], point["y"]

    def point(self, where):
        if isinstance(where, tuple):
            return self.pixel(*where)
        box = where.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def carry(self, start, end):
        self.page.mouse.move(*self.point(start))
        self.page.mouse.down()
        self.page.mouse.move(*self.point(end), steps=5)

    def drag(self, start, end):
        self.carry(start, end)
        self.changing(self.page.mouse.up)

    def swipe(self, start, end):
        (x, y), (u, v), finger = self.point(start), self.point(end), self.page.context.new_cdp_session(self.page)
        finger.send("Emulation.setTouchEmulationEnabled", {"enabled": True})
        for step in range(6):
            touch = {"x": x + (u - x) * step / 5, "y": y + (v - y) * step / 5}
            finger.send(
                "Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [touch]}
            )
        self.changing(lambda: finger.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []}))

    def press(self, key):
        self.changing(lambda: self.page.keyboard.press(key))

    def click(self, words):
        self.changing(lambda: click(self.page, words))

    def changing(self, gesture):
        """It waits until cgpack's answer is drawn."""
        with self.page.expect_request("**/api/board"):
            gesture()
        self.page.wait_for_selector("#editor[aria-busy=false]")

    def parts(self, *keys, **load):
        board = self.server.ask("board", load=load or {"pattern": 0})
        return [tuple(part[key] for key in keys or ("x", "y")) for part in board["parts"]]

    def chip(self, words):
        return self.page.locator(".chips button", has_text=words)


@pytest.fixture
def hand(page, server):
    return Hand(page, server)


def test_rectangles_by_mouse_and_by_keyboard(hand, page, shoot, tmp_path):
    hand.begin("rectangles", (300, 150), [{"name": "lid", "length": 80, "width": 40, "quantity": 3}], gap=5, margin=10)
    hand.click("Draw on it")
    hand.click("A: lid")
    hand.drag(hand.chip("lid"), (200, 100))
    hand.drag((200, 100), (125, 28))  # into its neighbour and the margin
    assert hand.parts() == [(50, 30), (135, 30)]

    hand.carry((135, 30), (55, 32))
    expect(page.locator(".moving .wrong")).to_have_count(1)
    shoot("editor red")
    hand.changing(page.mouse.up)
    expect(page.locator(".still .wrong")).to_have_count(2)
    hand.press("Control+z")
    assert hand.parts() == [(50, 30), (135, 30)]

    page.keyboard.press("Shift+N")
    hand.press("Shift+ArrowRight")
    hand.press("ArrowUp")
    assert hand.parts()[1] == (250, 31)
    hand.press("Shift+ArrowDown")
    hand.press("r")
    assert hand.parts("y", "angle", "isWrong")[1] == (50, 90, False)
    hand.changing(lambda: enter(page, **{"Middle x": "115"}))
    page.get_by_role("button", name="Take off").focus()  # the keys work from there too
    page.keyboard.press("n")
    hand.press("ArrowRight")  # it touches the other, and so jumps over it
    hand.press("p")
    assert hand.parts("x", "pinned") == [(180, False), (115, True)]
    hand.press("Delete")
    expect(page.locator("#editor")).to_contain_text("Unplanned: 2 of lid.")

    click(page, "Done")
    click(page, "Plan, to open again")
    expect(page.locator("#alerts")).to_contain_text("cannot be saved or printed")
    shoot("unplanned")
    click(page, "Plan the rest")
    expect(page.locator("#plan")).to_contain_text("Given the pins, this plan is the best possible.")
    expect(page.locator("#status")).to_have_text("The plan is ready.")
    shoot("around the pins")
    plan = cgpack.read_plan(downloaded(page, "Plan, to open again", tmp_path))
    assert cgpack.check_plan(plan) == [] and plan.stock_used == 1
    assert [(part.x, part.y, part.length) for part in plan.patterns[0].placements if part.pinned] == [(95, 10, 40)]


def test_discs_by_touch_on_a_tablet(hand, page, shoot):
    page.set_viewport_size(TABLET)
    items = [{"name": "plate", "diameter": 100, "height": 20, "quantity": 3}]
    items += [{"name": "cup", "diameter": 40, "height": 30, "quantity": 1}]
    hand.begin("circles", (420, 300, 100), items, gap=4)
    hand.click("Draw on it")
    hand.click("A: plate")
    hand.swipe(hand.chip("plate"), (300, 200))
    hand.swipe((300, 200), (125, 105))
    first, second = hand.parts()
    assert math.dist(first, second) == pytest.approx(104, abs=2e-3) and hand.parts("isWrong") == [(False,)] * 2
    shoot("editor tablet")
    hand.swipe(second, page.get_by_role("button", name="A new shelf"))
    assert hand.parts("z") == [(0,), (20,)]
    hand.swipe((50, 50), hand.chip("An empty s0"))
    assert (hand.parts(), hand.parts(pattern=1)) == ([(50, 50)], [(50, 50)])
    hand.swipe((50, 50), page.locator(".tray h3"))
    assert len(hand.server.ask("plan")["plan"]["patterns"]) == 1


def test_shapes_a_flaw_and_a_house_pattern(hand, page, shoot):
    items = [{"name": "bracket", "outline": ELL, "quantity": 8, "mirror": True}]
    hand.begin("shapes", (200, 100), items, gap=2)
    click(page, "Draw a house pattern")
    page.get_by_label("A name for it").fill("Pairs")
    shoot("naming")
    hand.press("Enter")
    hand.click("A: bracket")
    hand.drag(hand.chip("bracket"), (150, 50))
    hand.press("r")
    hand.press("r")
    hand.drag((150, 60), (45, 48))  # into the other's corner
    assert hand.parts("y", "angle", house=0) == [(20, 0), (42, 180)]
    hand.press("m")
    assert hand.parts("mirrored", "isWrong", house=0)[1] == (True, False)

    click(page, "Draw a flaw")
    hand.drag((5, 5), (15, 12))
    expect(page.locator(".still .wrong")).to_have_count(1)
    click(page, "Draw a post")
    hand.drag((150, 50), (160, 50))
    shoot("editor house")
    flaw, post = hand.server.ask("order")["settings"]["stock"][0]["keep_out"]
    assert flaw == pytest.approx({"x": 5, "y": 5, "length": 10, "width": 7}, abs=0.3)
    assert post == pytest.approx({"x": 150, "y": 50, "diameter": 20}, abs=0.5)
    page.mouse.click(*hand.pixel(10, 8))
    hand.click("Remove it")
    expect(page.locator(".still .wrong")).to_have_count(0)
    click(page, "Done")
    expect(page.locator("#settings")).to_contain_text("Pairs: 2 parts on s0")


def test_a_question_can_be_called_off_and_a_new_order_undone(hand, page, shoot):
    hand.begin("bars", (600,), [{"name": "rail", "length": 250}])
    table = {"name": "more.csv", "mimeType": "text/csv", "buffer": b"name,length,qty\npost,100,2\n"}
    for answer, words in (("Cancel", "1 item, 1 piece"), ("Add it to the order", "2 items, 3 pieces")):
        page.locator("#files").set_input_files([table])
        expect(page.get_by_role("dialog")).to_contain_text("What is to become of more.csv?")
        shoot("question")
        click(page, answer)
        expect(page.locator("#order")).to_contain_text(words)
    click(page, "New order")
    expect(page.locator("#undo")).to_have_attribute("title", "Undo clearing the order")
    click(page, "Undo")
    expect(page.locator("#order")).to_contain_text("2 items, 3 pieces")
    click(page, "Redo")
    expect(page.locator("#order")).to_contain_text("Drop your order here")
