// After this long with no new step, the buttons work again.
const PATIENCE_MS = 5000

// A clicker sends one of these pairs.
const FORWARD = ["PageDown", "ArrowRight", "ArrowDown"]
const BACKWARD = ["PageUp", "ArrowLeft", "ArrowUp"]
// These have their own use for the keys. A plain button has none, and keeps the focus after a click.
const CONTROLS = `input, textarea, select, dialog, :popover-open, [contenteditable], [role=slider],
  [role=combobox], [role=listbox], [role=menu], [role=tab], [role=radio], [role=dialog]`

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
    card?.scrollIntoView({ block: "nearest" })
  }
  // A phone keeps room for the lesson, and shows its plot and its answer in what is left.
  const room = new ResizeObserver(() => {
    const section = el.querySelector("section")
    document.documentElement.style.setProperty("--sidm-lesson", `${section?.offsetHeight ?? 0}px`)
    if (!section || innerWidth > 700) return
    if (!el.querySelector("[value=reveal]")) section.scrollTop = section.scrollHeight
    requestAnimationFrame(bringIntoView)
  })
  let askedAt = -Infinity
  const show = () => {
    askedAt = -Infinity
    const focused = el.contains(el.getRootNode().activeElement) || window.sidmLessonWantsFocus
    window.sidmLessonWantsFocus = false
    el.innerHTML = model.html
    room.disconnect()
    room.observe(el.querySelector("section") ?? document.body)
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
    window.dispatchEvent(new Event("sidm-lesson-moves"))  // a sweep would overwrite the step
    model.send_msg(button.value)
  }
  const pressed = (event) => {
    const forward = FORWARD.includes(event.key)
    if (!model.html || !(forward || BACKWARD.includes(event.key)) || event.defaultPrevented) return
    if (event.altKey || event.ctrlKey || event.metaKey || event.shiftKey) return
    if (event.composedPath().some((node) => node.matches?.(CONTROLS))) return
    event.preventDefault()
    // One press too many must not close the lesson in front of a class.
    const wanted = forward ? ".main:not([value=close]), .onward" : "[value=back]"
    if (!event.repeat) el.querySelector(wanted)?.click()
  }
  window.addEventListener("keydown", pressed)
  model.on("remove", () => window.removeEventListener("keydown", pressed))
  model.on("html", show)
  show()
}
