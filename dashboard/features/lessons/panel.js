// After this long with no new step, the buttons work again.
const PATIENCE_MS = 5000

function findPointed(root) {
  for (const element of root.querySelectorAll("*")) {
    const found = element.matches(".pointed") ? element : element.shadowRoot && findPointed(element.shadowRoot)
    if (found) return found
  }
}

export function render({ model, el }) {
  el.setAttribute("aria-live", "polite")
  const bringIntoView = () => {
    const card = findPointed(document)
    const overPlots = innerWidth <= 700 && !card?.matches(".presented")
    card?.scrollIntoView({ block: overPlots ? "start" : "nearest" })
    // The last card cannot scroll to the top, so on a phone the lesson goes there.
    el.querySelector("section")?.classList.toggle("high", card?.getBoundingClientRect().top > innerHeight / 3)
  }
  let askedAt = -Infinity
  const show = () => {
    askedAt = -Infinity
    const focused = el.contains(el.getRootNode().activeElement) || window.sidmLessonWantsFocus
    window.sidmLessonWantsFocus = false
    el.innerHTML = model.html
    if (focused) el.querySelector(".main")?.focus()
    // The card's mark arrives with the frame, which may have a tab to build first.
    if (model.html) for (const delay of [300, 1500]) {
      setTimeout(bringIntoView, delay)
    }
  }
  el.onclick = ({ target }) => {
    const button = target.closest("button")
    if (!button) return
    // The old step's buttons stay until the new one is drawn, and a second click would skip a step.
    if (button.value !== "close" && performance.now() < askedAt + PATIENCE_MS) return
    askedAt = performance.now()
    model.send_msg(button.value)
  }
  model.on("html", show)
  show()
}
