"""Walks the page and the tour's lesson file in Firefox or WebKitGTK, and saves screenshots.

    python -m tests.walk firefox|webkit FOLDER

It fails if a step of the file differs from the page's, an entry has no effect, or a script throws.
"""

import argparse
import html
import time
from pathlib import Path

from explorer.state.lessons import tour
from explorer.state.tabs import TAB_NAMES
from tests.browser.shown import FIGURES, WORDS, assert_same
from tests.explorer.lessons import lesson_file
from tests.harness import PAINTED, Server, static_site
from tests.walk.browsers import BROWSERS, eventually

# The served page lies in a shadow root.
FIND_PAGE = """const page = document.querySelector(".page") ?? [...Bokeh.index.all_views()]
    .map((view) => view.el?.shadowRoot?.querySelector(".page")).find(Boolean);"""
NOTE_FAULTS = """window.faults = []
    addEventListener("error", ({message, error}) => faults.push([message, error?.stack]))
    addEventListener("unhandledrejection", ({reason}) => faults.push(String(reason)))"""


class Walk:
    def __init__(self, browser, folder):
        self.browser, self.folder = browser, folder

    def read(self, expression):
        return self.browser.evaluate(f"{FIND_PAGE} return {expression}")

    def until(self, expression):
        return eventually(lambda: self.read(expression))

    def open(self, url):
        self.check_faults()
        self.browser.send("open", url="about:blank")
        self.browser.send("open", url=url)
        self.browser.evaluate(NOTE_FAULTS)
        self.until(f"({PAINTED})()")

    def check_faults(self):
        faults = self.browser.evaluate("return window.faults ?? []")
        # This only says that Bokeh's layout went on in the next frame.
        faults = [fault for fault in faults if "ResizeObserver loop" not in str(fault)]
        assert faults == [], faults

    def point(self, selector, share=0.5):
        """A point on the first such element in view, at this share of its width."""
        left, top, width, height = self.until(
            f"""[...page.querySelectorAll("{selector}")].map((part) => part.getBoundingClientRect())
            .map(({{x, y, width, height}}) => [x, y, width, height]).find((box) => box[2] > 0)"""
        )
        return left + share * width, top + height / 2

    def type(self, control, text):
        field = f"[data-control='{control}'] [type='text']"
        self.browser.drag(self.point(field))
        self.read("page.querySelector(':focus').select()")
        self.browser.press(*text, "Enter")

    def shown(self):
        return self.read(f"[({WORDS})(page), ({FIGURES})()]")

    def save(self, name):
        print(name, flush=True)
        time.sleep(0.5)
        self.browser.screenshot(self.folder / f"{name}.png")

    def steps(self):
        """Present the tour by clicker. Yields each step's number once it has been played."""
        for number in range(1, len(tour()) + 1):
            self.until(f"page.querySelector('.banner').textContent.includes('Tour, {number} of')")
            self.until("page.querySelector('.tab:not([hidden]) .cards').dataset.stale === 'false'")
            for cue in self.read("page.querySelector('.player').dataset.cue").split():
                last = self.read("page.querySelector('audio')?.src ?? ''")
                self.browser.press("PageDown")
                if cue == "play":
                    self.until("page.querySelector('.player').dataset.state")
                    self.until("!page.querySelector('.player').dataset.state")
                else:
                    self.until(f"""(({{src, duration}}) => src !== '{last}' && duration > 1)(
                        page.querySelector('audio'))""")
            self.check_faults()
            yield number
            self.browser.press("PageDown")

    def lesson(self, path, address):
        """Gives what each step shows."""
        self.open(f"{address}/tour.html")
        seen = []
        for number in self.steps():
            self.save(f"file-{number:02}")
            seen.append(self.shown())
        self.open(f"{address}/tour.html#tour=11")
        self.type("beta", "0.8")
        self.until("page.querySelector('[aria-label=beta]').value === '0'")
        self.open(f"{path.as_uri()}#tour=9")
        before = self.shown()
        self.browser.drag(self.point("[data-plot='dots'] figure", 0.8))
        eventually(lambda: self.shown() != before)

        frame = f'<iframe width=1100 height=650 srcdoc="{html.escape(path.read_text("utf-8"))}">'
        course = path.with_name("course.html")
        course.write_text(
            f"<meta charset=utf-8><p style='height: 3000px'></p>{frame}</iframe>", "utf-8"
        )
        self.check_faults()
        self.browser.send("open", url=f"{address}/course.html")
        has_opened = "return frames[0].document.querySelector('.page') && !frames[0].opening"
        eventually(lambda: self.browser.evaluate(has_opened))
        assert self.browser.evaluate("return scrollY") == 0
        self.browser.evaluate("scrollTo(0, 4000)")
        self.save("file-in-a-frame")
        return seen

    def page(self, server, in_file):
        self.open(f"{server.url}?mode=present&tour={tour()[0].id}")
        for number in self.steps():
            eventually(lambda n=number: assert_same(self.shown(), in_file[n - 1]) is None)
            self.save(f"page-{number:02}")

        self.open(f"{server.url}?theme=dark")
        for place, tab in enumerate(TAB_NAMES, 1):
            self.browser.drag(self.point(f"[role='tab']:nth-child({place})"))
            self.until(f"page.dataset.scene.includes(' {tab} ')")
            self.until("page.querySelector('.tab:not([hidden]) .cards').dataset.stale === 'false'")
            self.save(f"tab-{tab}")

        self.open(f"{server.url}?family=drawn")
        before, (x, y) = self.read("location.search"), self.point(".handles > :nth-child(3)")
        self.browser.drag((x, y), (x, y + 15), (x, y + 30))
        self.until(f"location.search !== '{before}' && location.search.includes('weights=')")
        self.save("drawn")

        self.open(server.url)
        self.browser.drag(*(self.point("[aria-label='alpha']", share) for share in (0.3, 0.1)))
        self.until("location.search.includes('alpha=')")
        self.type("L", "7")
        self.until("location.search.includes('L=7')")
        self.check_faults()
        server.__exit__()
        server.__enter__()
        # Only a page that has reloaded itself has lost the list of faults.
        self.until(f"!window.faults && ({PAINTED})() && location.search.includes('L=7')")
        self.save("reconnected")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("browser", choices=BROWSERS)
    parser.add_argument("folder", type=Path, help="for the screenshots")
    parser.add_argument("--file", type=Path, help="the tour's lesson file, if it is already made")
    given = parser.parse_args()
    given.folder.mkdir(parents=True, exist_ok=True)
    text = given.file.read_text("utf-8") if given.file else lesson_file(())
    (path := given.folder.resolve() / "tour.html").write_text(text, "utf-8")
    with BROWSERS[given.browser]() as browser, Server() as server:
        browser.resize(1280, 720)
        walk = Walk(browser, given.folder)
        try:
            # From a disk, WebKit hides the message of an error.
            with static_site(given.folder) as address:
                walk.page(server, walk.lesson(path, address))
        except AssertionError:
            walk.save("failure")
            raise
        assert server.failures() == []
    print(f"No fault was found. The screenshots are in {given.folder}.")


if __name__ == "__main__":
    main()
