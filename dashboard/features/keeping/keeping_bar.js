const FILE_NAME = "sidm-state.json"

const icon = (path) => `<svg viewBox="0 0 24 24" aria-hidden="true"><path d="${path}"/></svg>`
const BAR = `
  <div class="bar">
    <button id="back" aria-label="Step back" title="Step back (Ctrl+Z)">
      ${icon("M9 4 4 9l5 5M4 9h10.5a5.5 5.5 0 0 1 0 11H10")}</button>
    <button id="reset" aria-label="Reset" title="Reset the model, pins and options">
      ${icon("M4 12a8 8 0 1 0 2.5-5.8L4 8.5M4 3.5v5h5")}</button>
    <button id="share" aria-label="Share" title="Copy a link, save or load" aria-haspopup="dialog">
      ${icon("M10 14a4.2 4.2 0 0 0 6 0l3.5-3.5a4.2 4.2 0 0 0-6-6L12 6M14 10a4.2 4.2 0 0 0-6 0l-3.5 3.5a4.2 4.2 0 0 0 6 6L12 18")}
      <span>Share</span></button>
  </div>
  <dialog aria-labelledby="title"><div class="sheet">
    <div class="line"><h2 id="title">Share and keep</h2>
      <button id="close" class="plain" aria-label="Close">${icon("M6 6l12 12M18 6 6 18")}</button></div>
    <p class="hint">The link and the file each hold the model, pins, tab and options.</p>
    <div class="line"><input id="link" type="text" readonly aria-label="Link">
      <button id="copy" class="main" autofocus>Copy link</button></div>
    <div class="line"><button id="save">Save to a file</button><button id="load">Load a file…</button></div>
    <input id="file" type="file" accept=".json,application/json" hidden>
    <p id="status" role="status"></p>
  </div></dialog>`

// A step of the history runs from one press of a button or key to the next.
function watchGestures(begin, stepBack) {
  let nudged = null
  addEventListener("pointerdown", () => { nudged = null; begin() }, true)
  addEventListener("popstate", () => { nudged = null; begin() }, true)
  addEventListener("keydown", (event) => {
    const target = event.composedPath()[0]
    const typing = target.matches("input[type=text], textarea")
    const undo = (event.ctrlKey || event.metaKey) && !event.shiftKey && event.key === "z"
    if (undo && !typing && !target.closest("dialog")) {
      event.preventDefault()
      nudged = null
      return stepBack()
    }
    if (event.repeat || event.key === "Shift" || (typing && event.key.length === 1)) return
    // A run of arrow keys on one slider is like a drag.
    const nudge = target.type === "range" && event.key.startsWith("Arrow") ? target : null
    if (!nudge || nudge !== nudged) begin()
    nudged = nudge
  }, true)
}

export function render({model, el, view}) {
  el.innerHTML = BAR
  const part = (id) => el.querySelector(`#${id}`)
  const dialog = el.querySelector("dialog")
  const connection = watchConnection(view.model.document, dialog)
  const say = (text, bad = false) => {
    part("status").textContent = text
    part("status").classList.toggle("bad", bad)
  }

  const waiting = {}
  const ask = (action, details) => new Promise((resolve) => {
    waiting[action] = resolve
    connection.asked()
    model.send_msg({action, ...details})
  })
  model.on("msg:custom", (answer) => {
    connection.answered()
    waiting[answer.action]?.(answer)
  })

  // Not `disabled`, which would drop the keyboard's focus at the last step
  const showBack = () => part("back").setAttribute("aria-disabled", !model.can_step_back)
  model.on("can_step_back", showBack)
  showBack()
  part("back").onclick = () => ask("step_back")
  part("reset").onclick = () => ask("reset")
  watchGestures(() => ask("gesture"), () => ask("step_back"))

  const hash = (fragment) => fragment && `#${fragment}`
  model.on("fragment", () => {
    history.replaceState(null, "", location.pathname + location.search + hash(model.fragment))
  })
  if (location.hash.includes("=")) {
    const fragment = location.hash.slice(1)
    const open = () => setTimeout(() => ask("open_fragment", {fragment}))
    // What is sent before the page is ready is lost.
    if (view.model.document.is_idle) open()
    else view.model.document.idle.connect(open)
  }

  // From the server, as the address bar lags behind a change by a frame
  let linkShown
  const showLink = () => {
    linkShown = ask("link").then(({query}) => {
      part("link").value = `${location.origin}${location.pathname}?${query}${hash(model.fragment)}`
    })
  }
  part("share").onclick = () => {
    say("")
    showLink()
    dialog.showModal()
  }
  part("close").onclick = () => dialog.close()
  dialog.onclick = (event) => { if (event.target === dialog) dialog.close() }
  part("link").onfocus = () => part("link").select()
  part("copy").onclick = async () => {
    await linkShown
    if (!await copyFrom(part("link"))) return say("The link is selected: press Ctrl+C to copy it.", true)
    const local = ["localhost", "127.0.0.1", "[::1]"].includes(location.hostname)
    say(`Link copied.${local ? " To open it, others must run SIDM Explorer on the same port." : ""}`)
  }
  part("save").onclick = async () => {
    saveFile(FILE_NAME, "application/json", (await ask("save")).text)
    say(`Saved as ${FILE_NAME}.`)
  }
  part("load").onclick = () => part("file").click()
  part("file").onchange = async () => {
    const [file] = part("file").files
    if (!file) return
    // An oversized file is refused by its size alone, without being sent.
    const content = file.size > MAX_BYTES ? "" : await readBase64(file)
    part("file").value = ""  // so that the same file can be chosen again
    const {error} = content === null
      ? {error: "it could not be read"} : await ask("load", {size: file.size, content})
    if (error) return say(`${file.name} was not loaded: ${error}. Nothing has changed.`, true)
    showLink()
    say(`Loaded ${file.name}. Step back undoes this.`)
  }
}
