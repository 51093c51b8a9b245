"""How soon the viewer shows a yard, and how long a frame takes, in headless Chromium."""

from statistics import median

from ..support.browser import CHROMIUM, chromium, show, viewing
from .measuring import ROUNDS, head, row
from .processes import PLANS

# A frame counts as shown when the browser asks for the one after it.
WATCH = """
window.shown = new Promise((done) => new MutationObserver(
  () => requestAnimationFrame(() => done(performance.now()))
).observe(document, { subtree: true, attributeFilter: ["data-painted"] }));
"""
FIRST = """async () => await shown -
  performance.getEntriesByType("resource").find((entry) => entry.name.endsWith("/yard")).responseEnd"""
FRAME = """async () => {
  const frames = 20, start = performance.now();
  for (let n = 0; n < frames; n++) { paint(); await new Promise(requestAnimationFrame); }
  return (performance.now() - start) / frames;
}"""


def timed(browser, address):
    with browser.new_page(viewport={"width": 1440, "height": 900}) as page:
        page.add_init_script(WATCH)
        show(page, address)
        return page.evaluate(FIRST), page.evaluate(FRAME)


def run():
    if not CHROMIUM:
        print("There is no Chromium here.")
        return
    head("Drawing", "First picture after the data, ms", "A frame of the whole plan, ms")
    with chromium() as browser:
        for plan in (plan for plan in PLANS if plan.exists()):
            with viewing(plan) as address:
                runs = [timed(browser, address) for _ in range(ROUNDS)]
            row(plan.stem, *(f"{median(times):.0f}" for times in zip(*runs)))
