const DASHES = {solid: "none", dashed: "5 3", dotted: "2 3", dashdot: "7 3 2 3"}

const icon = (path) => `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${path}"/></svg>`
const ROW = `
  <svg class="swatch" viewBox="0 0 20 12" aria-hidden="true"><path d="M0 6H20"/></svg>
  <input type="text" autocomplete="off" spellcheck="false" title="Rename">
  <button class="plain go" title="Go to this model">${icon("M5 12h14M13 6l6 6-6 6")}</button>
  <button class="plain remove" title="Remove">${icon("M6 6l12 12M18 6 6 18")}</button>
  <p class="hint"></p>`

export function render({model, el}) {
  el.innerHTML = `
    <section class="pins" aria-label="Pinned models">
      <button class="add" title="Keep this model on the plots, to compare others with it">
        ${icon("M8 3h8M9.5 3v7L6 15h12l-3.5-5V3M12 15v6")}Pin this model</button>
      <p class="bad" role="alert"></p>
      <ul></ul>
    </section>`
  const [add, error, list] = el.querySelector("section").children
  const send = (action, details) => model.send_msg({action, ...details})
  add.onclick = () => send("pin")

  const addRow = () => {
    const index = list.children.length
    const row = list.appendChild(document.createElement("li"))
    row.innerHTML = ROW
    const box = row.querySelector("input")
    box.setAttribute("aria-label", `Name of pin ${index + 1}`)
    box.onchange = () => send("rename", {index, name: box.value})
    box.onkeydown = (event) => {
      if (event.key !== "Escape") return
      box.value = model.rows[index].name
      error.textContent = ""
    }
    row.querySelector(".go").onclick = () => send("go_to", {index})
    row.querySelector(".remove").onclick = (event) => {
      // The second click of a double click would remove the pin that has moved up.
      if (event.detail > 1) return
      send("remove", {index})
      add.focus()
    }
    return row
  }

  // Rows are reused, so that the keyboard's focus stays where it is.
  const show = () => {
    while (list.children.length > model.rows.length) list.lastChild.remove()
    model.rows.forEach(({name, color, dash, summary}, index) => {
      const row = list.children[index] ?? addRow()
      const [swatch, box, go, remove, hint] = row.children
      swatch.style.color = `var(--sidm-${color})`
      swatch.style.strokeDasharray = DASHES[dash]
      if (row.dataset.name !== name || !box.matches(":focus")) box.value = row.dataset.name = name
      go.setAttribute("aria-label", `Go to ${name}`)
      remove.setAttribute("aria-label", `Remove ${name}`)
      hint.innerHTML = summary
    })
    add.classList.toggle("full", model.rows.length >= MAX_PINS)
    error.textContent = ""
  }
  model.on("rows", show)
  model.on("msg:custom", (answer) => { error.textContent = answer.error ?? "" })
  show()
}
