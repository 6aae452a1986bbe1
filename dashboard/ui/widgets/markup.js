export function render({model, el}) {
  let sources = []
  // Only changed top-level nodes are replaced, so that a button keeps the focus during a drag.
  const show = () => {
    const template = document.createElement("template")
    template.innerHTML = model.html
    const nodes = [...template.content.childNodes]
    const before = sources
    sources = nodes.map((node) => node.outerHTML ?? node.textContent)
    if (nodes.length !== el.childNodes.length) return el.replaceChildren(...nodes)
    nodes.forEach((node, i) => sources[i] === before[i] || el.childNodes[i].replaceWith(node))
  }
  // Features listen for these, and so need no component of their own in each card.
  el.addEventListener("click", (event) => {
    const element = event.target.closest("[data-action]")
    if (!element) return
    const {action, key} = element.dataset
    window.dispatchEvent(new CustomEvent("sidm-action", {detail: {action, key, element}}))
  })
  model.on("html", show)
  show()
}
