// Runs in the page's head. What keyboards and screen readers need, and Material's page lacks.

function addSkipLink() {
  const link = document.createElement("a")
  Object.assign(link, {href: "#plots", className: "skip", textContent: "Skip to the plots"})
  link.addEventListener("click", (event) => {
    event.preventDefault()  // a fragment cannot reach into a shadow root
    const parts = [...Bokeh.index.all_views()].map((view) => view.el)
    const plot = parts.find((el) => el?.role === "figure" && el.offsetHeight)
    // One of the paper's figures is a table.
    const target = plot ?? Bokeh.index.roots[0]?.shadow_el.querySelector("main")
    target?.setAttribute("tabindex", "-1")
    target?.addEventListener("blur", () => target.removeAttribute("tabindex"), {once: true})
    target?.focus()
  })
  document.body.prepend(link)
}

// An open list neither says which of its options is the chosen one, nor starts there.
function markChosenOptions() {
  const mark = (menu) => {
    const id = menu.getAttribute("aria-controls")
    const roots = [menu.getRootNode(), ...[...Bokeh.index.all_views()].map((v) => v.shadow_el)]
    const lists = roots.flatMap((root) => [...root?.querySelectorAll(".MuiMenu-list") ?? []])
    for (const option of lists.find((list) => list.id === id)?.children ?? []) {
      const chosen = option.textContent === menu.textContent
      option.ariaSelected = chosen
      if (chosen) option.focus()
    }
  }
  const clicked = (event) => {
    const field = event.composedPath().find((node) => node.matches?.(".MuiSelect-root"))
    if (field) requestAnimationFrame(() => mark(field.querySelector("[role=combobox]")))
  }
  document.addEventListener("click", clicked, {capture: true})
}

// Panel's menus open on a click alone.
function openMenusByKey() {
  document.addEventListener("keydown", (event) => {
    const [target] = event.composedPath()
    if (!target.matches?.(".MuiSelect-select:not(.Mui-disabled)")) return
    if (!["Enter", " ", "ArrowDown", "ArrowUp"].includes(event.key)) return
    event.preventDefault()
    target.click()
  })
}

addSkipLink()
openMenusByKey()
markChosenOptions()
