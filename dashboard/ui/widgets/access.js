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

// An open list does not say which of its options is the chosen one.
function markChosenOptions() {
  document.addEventListener("focusin", (event) => {
    const list = event.composedPath().find((node) => node.matches?.(".MuiMenu-list"))
    if (!list) return
    const chosen = openedMenu?.textContent
    for (const option of list.children) option.ariaSelected = option.textContent === chosen
  })
  let openedMenu = null
  for (const type of ["pointerdown", "keydown"]) {
    const note = (event) => {
      const menu = event.composedPath().find((node) => node.matches?.(".MuiSelect-root"))
      openedMenu = menu?.querySelector("[role=combobox]") ?? openedMenu
    }
    document.addEventListener(type, note, {capture: true})
  }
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
