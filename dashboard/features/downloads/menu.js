const GAP = 6
const PATIENCE_MS = 30000
const CHOICES = [
  ["csv", "CSV", "numbers, units and parameters"],
  ["tex", "LaTeX", "table for a paper"],
  ["svg", "SVG", "figure to edit"],
  ["pdf", "PDF", "figure for a paper"],
  ["caption", "Copy caption", "models, key and sources"],
  ["python", "Copy as Python", "a script that draws this"],
]
const offered = (key, format) => format === "csv" || (format === "tex") === (key === "scorecard")
const MENU = `
  <dialog class="menu" aria-label="Download this plot">
    ${CHOICES.map(([format, name, hint]) =>
      `<button value="${format}"><b>${name}</b> <span>${hint}</span></button>`).join("")}
    <label><b>Figure style</b> <select>
      <option value="one">Journal, one column</option>
      <option value="two">Journal, two columns</option>
      <option value="titled">With title and note</option>
    </select></label>
    <p role="status"></p>
  </dialog>
  <dialog class="code" aria-labelledby="title">
    <h2 id="title">This plot in Python</h2>
    <textarea readonly wrap="off" spellcheck="false" aria-label="Python code"></textarea>
    <footer><p role="status"></p><button>Copy again</button><button>Close</button></footer>
  </dialog>`

function isWithin(root, element) {
  for (let node = element; node; node = node.getRootNode().host) {
    if (node.getRootNode() === root) return true
  }
  return false
}

function place(menu, opener) {
  const {right, top, bottom} = opener.getBoundingClientRect()
  const below = bottom + GAP + menu.offsetHeight < innerHeight
  menu.style.left = `${Math.max(GAP, Math.min(right, innerWidth - GAP) - menu.offsetWidth)}px`
  menu.style.top = `${below ? bottom + GAP : Math.max(GAP, top - GAP - menu.offsetHeight)}px`
}

export function render({model, el}) {
  el.innerHTML = MENU
  const [menu, sheet] = el.querySelectorAll("dialog")
  const [status, copied] = el.querySelectorAll("[role=status]")
  const [again, close] = sheet.querySelectorAll("button")
  const area = sheet.querySelector("textarea")
  const buttons = [...menu.querySelectorAll("button")]
  const style = menu.querySelector("select")
  let key, opener, timer
  let turn = 0

  const say = (text, state = "") => {
    clearTimeout(timer)
    status.textContent = text
    menu.dataset.state = state
    place(menu, opener)
  }
  const copyCode = async () => {
    const done = await copyFrom(area)
    copied.textContent = done ? "Copied to the clipboard." : "Press Ctrl+C or ⌘C to copy."
  }
  const open = ({detail}) => {
    if (detail.action !== "download") return
    if (model.local && !isWithin(el.getRootNode().host.getRootNode(), detail.element)) return
    key = detail.key
    opener = detail.element
    turn += 1
    for (const button of buttons) button.hidden = !offered(key, button.value)
    style.parentElement.hidden = /scorecard|table/.test(key)
    menu.showModal()
    say("")
  }
  window.addEventListener("sidm-action", open)
  model.on("remove", () => window.removeEventListener("sidm-action", open))

  for (const button of buttons) {
    button.onclick = () => {
      if (menu.dataset.state === "busy") return
      say("Preparing…", "busy")
      timer = setTimeout(() => say("The server has not answered. Try again.", "bad"), PATIENCE_MS)
      model.send_msg({turn, key, format: button.value, style: style.value})
    }
  }
  menu.onkeydown = (event) => {
    const step = {ArrowDown: 1, ArrowUp: -1}[event.key]
    if (!step || event.target === style) return
    event.preventDefault()
    const shown = buttons.filter((button) => !button.hidden)
    shown.at((shown.indexOf(event.target) + step) % shown.length).focus()
  }
  model.on("msg:custom", (reply) => {
    if (reply.turn !== turn || !menu.open) return
    if (reply.error) return say(reply.error, "bad")
    say("")
    menu.close()
    const {code, caption} = reply
    if (!code && !caption) return
    sheet.querySelector("h2").textContent = code ? "This plot in Python" : "This figure’s caption"
    area.setAttribute("aria-label", code ? "Python code" : "Caption")
    area.wrap = code ? "off" : "soft"
    area.value = code ?? caption
    area.rows = code ? code.split("\n").length : 10
    sheet.showModal()
    area.setSelectionRange(0, 0)
    area.scrollTo(0, 0)
    copyCode()
  })
  again.onclick = copyCode
  close.onclick = () => sheet.close()
  for (const dialog of [menu, sheet]) {
    // Keys pressed here are not the page's shortcuts.
    dialog.addEventListener("keydown", (event) => event.stopPropagation())
    dialog.onpointerdown = ({clientX: x, clientY: y}) => {
      const {left, right, top, bottom} = dialog.getBoundingClientRect()
      if (x < left || x > right || y < top || y > bottom) dialog.close()
    }
  }
}
