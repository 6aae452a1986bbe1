import os

import pytest

from tests.browser.firefox import FIREFOX, launch_firefox

_TAB, _ENTER = "\ue004", "\ue007"
_WATCH = """{
    window.problems = []
    addEventListener("error", ({message}) => problems.push(message))
    addEventListener("unhandledrejection", ({reason}) => problems.push(String(reason)))
    window.fontOf = {}
    const pens = CanvasRenderingContext2D.prototype, {fillText} = pens
    pens.fillText = function (text, ...rest) {
        if (this.canvas.isConnected) fontOf[text] = this.font
        fillText.call(this, text, ...rest)
    }
}"""


@pytest.mark.skipif(not (FIREFOX or os.environ.get("CI")), reason="no Firefox on the PATH")
def test_firefox_follows_a_slider_and_writes_in_the_pages_font(server, tmp_path):
    with launch_firefox(tmp_path) as firefox:
        firefox.send("SetWindowRect", width=1366, height=850)
        firefox.send("Navigate", url=server.url)
        firefox.wait_for("Boolean(window.sidmPainted && Bokeh.index.roots[0].is_idle)")
        firefox.wait_for("!document.querySelector('#loader')?.offsetWidth")
        firefox.evaluate(_WATCH + "null")

        firefox.press(_TAB)
        firefox.press(_ENTER)
        focus = (
            "[...Bokeh.index.all_views()].find(v => v.el?.matches?.('.card:focus')).el.ariaLabel"
        )
        assert firefox.evaluate(focus) == "Transfer cross section"

        firefox.click("button", "Verdict")
        # A word in a plot, not only the ticks' numbers
        firefox.wait_for("Object.keys(fontOf).some(text => /[a-z]{3}/i.test(text))")
        before = firefox.evaluate("sidmPainted.query")
        firefox.click("input[type=range]")
        firefox.wait_for(f"sidmPainted.query != {before!r}")

        fonts = firefox.evaluate("fontOf")
        assert {text: font for text, font in fonts.items() if "Roboto" not in font} == {}
        assert firefox.evaluate("document.fonts.check('13px Roboto')")
        assert firefox.evaluate("problems") == []
