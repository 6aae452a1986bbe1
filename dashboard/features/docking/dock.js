export function render({model, el, view}) {
  el.innerHTML = `<section aria-label="The model"><p></p>
    <button><svg viewBox="0 0 16 16" aria-hidden="true"><path d="M3 10.5l5-5 5 5"/></svg>Sliders</button></section>`
  const [values, button] = el.querySelectorAll("p, button")
  const page = view.root.model.data
  const part = (selector) => view.root.shadow_el.querySelector(selector)

  const showValues = () => { values.innerHTML = model.values }
  const showSheet = () => button.setAttribute("aria-expanded", page.sidebar_open)
  button.onclick = () => { page.sidebar_open = !page.sidebar_open }
  page.properties.sidebar_open.change.connect(showSheet)
  model.on("remove", () => page.properties.sidebar_open.change.disconnect(showSheet))
  model.on("values", showValues)
  model.on("tab", () => part(".main-scroll").scrollTo(0, 0))
  showValues()
  showSheet()
}
