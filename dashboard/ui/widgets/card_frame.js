// Follows markup.js. `holder` is the view that holds the card's figure, which
// is replaced when the theme or the card's switch changes.

// A legend that gains a row resizes the figure but not the card. Bokeh hears of it at the card
// first, notes the new sizes of all inside it, and lays out nothing as the card's own is the same.
// The figure then finds no change. So compare it with its canvas, and ask for the layout again.
function keepFitted(holder, signal) {
  const observer = new ResizeObserver(() => {
    const [plot] = holder.child_views
    if (!plot?.layout) return
    plot.update_bbox()
    if (!plot.is_displayed || plot.bbox.height === plot.layout.bbox.height) return
    plot.compute_layout()
  })
  observer.observe(holder.el)
  signal.addEventListener("abort", () => observer.disconnect())
}

// While a drag tool is active Bokeh keeps every swipe from the page. So none is, except under a
// mouse or when chosen from the toolbar.
function zoomUnderMouse(holder, signal) {
  let lent = null
  const arrived = ({pointerType}) => {
    const toolbar = holder.child_views[0]?.model.toolbar
    if (pointerType !== "mouse" || !toolbar || toolbar.gestures.pan.active) return
    lent = toolbar.tools.find((tool) => tool.type === "BoxZoomTool")
    lent.active = true
  }
  const left = () => {
    if (lent) lent.active = false
    lent = null
  }
  for (const type of ["pointermove", "pointerdown"]) {
    holder.el.addEventListener(type, arrived, {capture: true, signal})
  }
  holder.el.addEventListener("pointerleave", left, {signal})
}

function resetButton(holder, texts, signal) {
  const button = document.createElement("button")
  Object.assign(button, {type: "button", className: "unzoom", textContent: "Reset zoom"})
  const figure = () => holder.model.children[0]
  const ranges = () => figure() ? [figure().x_range, figure().y_range] : []
  const moved = (range) => range.start !== range.reset_start || range.end !== range.reset_end
  const show = () => {
    const zoomed = ranges().some(moved)
    if (zoomed) button.ariaLabel = `Reset zoom: ${texts.querySelector("h2").textContent}`
    else if (button.matches(":focus")) texts.querySelector("button").focus({preventScroll: true})
    button.hidden = !zoomed
  }
  // The server moves a range's ends one at a time.
  const showSoon = () => requestAnimationFrame(show)
  const watch = () => {
    for (const range of ranges()) range.change.connect(showSoon)
    show()
  }
  button.addEventListener("click", () => {
    figure().reset.emit()
    const tool = figure().toolbar.gestures.pan.active
    if (tool) tool.active = false  // so that a swipe scrolls again
  })
  onEachFigure(holder, watch, signal)
  return button
}

// A canvas says nothing to a screen reader, so the card speaks for it.
function describe(card, texts) {
  const said = {role: "figure", "aria-label": texts.querySelector("h2")?.textContent}
  said["aria-description"] = texts.querySelector(".summary")?.textContent
  for (const [name, text = ""] of Object.entries(said)) {
    if (card.getAttribute(name) !== text) card.setAttribute(name, text)
  }
}

function onEachFigure(holder, act, signal) {
  const {change} = holder.model.properties.children
  change.connect(act)
  signal.addEventListener("abort", () => change.disconnect(act))
  act()
}

export default {
  render({model, el, view}) {
    render({model, el})
    el.classList.add("card-text")
    view.listening?.abort()  // Panel may render a view again
    const {signal} = view.listening = new AbortController()
    model.on("remove", () => view.listening.abort())
    describe(view.parent.el, el)
    model.on("html", () => describe(view.parent.el, el))
    const holder = view.parent.child_views.at(-1)
    keepFitted(holder, signal)
    zoomUnderMouse(holder, signal)
    const button = resetButton(holder, el, signal)
    el.after(button)
    signal.addEventListener("abort", () => button.remove())
  },
}
