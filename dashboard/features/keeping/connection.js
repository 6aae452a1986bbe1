// Tells the visitor when the server is gone, and reloads the address once it answers again.

const RETRY_MS = 1500
// A dropped network closes no socket, and shows only as a message with no answer.
const SILENCE_MS = 12000
const GIVE_UP_MS = 30000
const NOTE_KEY = "sidm-reconnected"

// Outside the page's own elements, which a narrow screen or presenter mode may hide
function overlay(themed, html) {
  const host = document.body.appendChild(document.createElement("div"))
  const theme = getComputedStyle(themed)
  for (const role of ["surface", "ink", "muted", "marginal", "accent"]) {
    host.style.setProperty(`--sidm-${role}`, theme.getPropertyValue(`--sidm-${role}`))
  }
  host.style.fontFamily = theme.fontFamily
  host.attachShadow({mode: "open"}).innerHTML = `<style>${CONNECTION_CSS}</style>${html}`
  return host
}

function toast(themed, text, seconds) {
  const host = overlay(themed, `<div class="toast" role="status"><p></p><button>Dismiss</button></div>`)
  host.shadowRoot.querySelector("p").textContent = text
  host.shadowRoot.querySelector("button").onclick = () => host.remove()
  if (seconds) setTimeout(() => host.remove(), 1000 * seconds)
}

async function serverAnswers() {
  try {
    // HEAD starts no session. The server refuses it with 405, where a proxy alone gives 404 or 5xx.
    const {status} = await fetch(location.pathname, {
      method: "HEAD", cache: "no-store", redirect: "manual", signal: AbortSignal.timeout(5000),
    })
    return status < 500 && status !== 404
  } catch {
    return false
  }
}

function watchConnection(bokehDocument, themed) {
  let host = null
  let silence = null
  let reloadFrom = Infinity
  let retry = null

  // The last edit, which is safe once a later frame has been painted
  let edit = null
  const noteEdit = (event) => {
    const input = event.composedPath()[0]
    if (host || input.type === "file") return
    const name = input.getAttribute("aria-label") || input.labels?.[0]?.textContent || "a control"
    const value = input.type === "text" ? input.value : input.getAttribute("aria-valuetext")
    edit = {time: performance.now(), text: value ? `${name}: ${value.slice(0, 60)}` : name}
  }
  addEventListener("input", noteEdit, true)
  let unanswered = false
  const lostEdit = () => {
    const again = "may not have reached the server. Please check it."
    if (edit && edit.time > (window.sidmPainted?.time ?? 0)) {
      return ` Your last change (${edit.text}) ${again}`
    }
    return unanswered ? ` Your last action ${again}` : ""
  }

  const poll = async () => {
    if (performance.now() > reloadFrom && await serverAnswers() && host) {
      try { sessionStorage.setItem(NOTE_KEY, lostEdit()) } catch { /* storage is switched off */ }
      location.reload()
    } else if (host) {
      retry = setTimeout(poll, RETRY_MS)
    }
  }
  // Modal, since an edit made now would go nowhere
  const block = (waitMs) => {
    reloadFrom = Math.min(reloadFrom, performance.now() + waitMs)
    if (host) return
    host = overlay(themed, `
      <dialog role="alertdialog" aria-labelledby="title" aria-describedby="text" closedby="none">
        <h2 id="title">The connection to the server is lost</h2>
        <p id="text">Your model, pins and options are safe in this page’s address. The controls
          are paused, and the page comes back by itself once the server answers.<b></b></p>
      </dialog>`)
    const dialog = host.shadowRoot.querySelector("dialog")
    dialog.querySelector("b").textContent = lostEdit()
    dialog.onclose = () => dialog.isConnected && dialog.showModal()
    dialog.showModal()
    retry = setTimeout(poll, RETRY_MS)
  }
  bokehDocument.on_event("connection_lost", () => block(0))

  try {
    const note = sessionStorage.getItem(NOTE_KEY)
    sessionStorage.removeItem(NOTE_KEY)
    const text = `Reconnected, with your model, pins and options.${note}`
    // Later, as the theme's colours arrive with the rest of the page
    if (note !== null) setTimeout(() => toast(themed, text, note ? 0 : 15), 300)
  } catch { /* storage is switched off */ }

  return {
    asked() {
      unanswered = true
      silence ??= setTimeout(() => block(GIVE_UP_MS), SILENCE_MS)
    },
    answered() {
      clearTimeout(silence)
      clearTimeout(retry)
      host?.remove()
      host = silence = null
      unanswered = false
      reloadFrom = Infinity
    },
  }
}
