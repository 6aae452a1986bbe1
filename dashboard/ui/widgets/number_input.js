// Key steps, in decades. An arrow is 0.23%, which is inside the width of the paper's p-wave peak.
const KEY_STEPS = {
  ArrowRight: 0.001, ArrowUp: 0.001, ArrowLeft: -0.001, ArrowDown: -0.001,
  PageUp: 0.1, PageDown: -0.1,
}
const SHIFT_FACTOR = 0.05
const LOST_ANSWER_MS = 2000
// A sweep's speed, and its longest step when frames are slow, in decades
const SWEEP_PER_SECOND = 0.15
const LONGEST_STEP = 0.04
const PRESSING_KEYS = ["Enter", " ", "ArrowUp", "ArrowDown"]
const PLAY = "M4.5 2.8v10.4L13 8Z"
const PAUSE = "M4 3h2.5v10H4ZM9.5 3H12v10H9.5Z"

function format(value) {
  const short = Number(value.toPrecision(9))
  return (short > 0 && short < 1e-3) || short >= 1e6 ? short.toExponential().replace("+", "") : String(short)
}

export function render({model, el}) {
  el.innerHTML = `
    <div class="number ${model.slider ? "" : "compact"}">
      <label for="box">${model.caption}</label>
      <input id="box" type="text" autocomplete="off" spellcheck="false" aria-describedby="error">
      <div class="track">
        <input type="range" step="any" min="${Math.log10(model.low)}" max="${Math.log10(model.high)}">
        <button class="icon play" type="button"><svg viewBox="0 0 16 16" aria-hidden="true"><path/></svg></button>
        ${model.explain}
      </div>
      <div id="error" class="error" role="alert"></div>
    </div>`
  const [box, slider] = el.querySelectorAll("input")
  const error = el.querySelector(".error")
  box.setAttribute("aria-label", model.spoken)
  slider.setAttribute("aria-label", model.spoken)
  el.querySelector(".track").hidden = !model.slider
  const play = el.querySelector(".play")
  play.setAttribute("aria-label", `Sweep ${model.spoken}`)
  el.querySelector("[data-action]")?.addEventListener("click", ({currentTarget: element}) => {
    window.dispatchEvent(new CustomEvent("sidm-action", {detail: {...element.dataset, element}}))
  })

  let current
  let typing = false  // the box holds text that has not been sent
  const complain = (message) => {
    error.textContent = message
    box.setAttribute("aria-invalid", Boolean(message))
  }
  const show = (value) => {
    current = value
    // An answer can arrive at any moment. It must not replace text that is being typed, or drop a
    // selection, after which the next key would add to the old digits.
    if (!typing && box.value !== format(value)) {
      const selected = box.matches(":focus") && box.selectionEnd > box.selectionStart
      box.value = format(value)
      if (selected) box.select()
    }
    slider.value = Math.log10(value)
    slider.setAttribute("aria-valuetext", format(value))
    const filled = (slider.value - slider.min) / (slider.max - slider.min)
    slider.style.setProperty("--filled", `${100 * filled}%`)
    complain("")
  }

  // One message is in flight, and only the newest waits. Until the last is answered, the server's
  // values are older than the visitor's, and showing them would pull the handle back.
  let waiting = null
  let timer = null
  const flush = () => {
    clearTimeout(timer)
    timer = waiting && setTimeout(flush, LOST_ANSWER_MS)
    if (waiting) model.send_msg(waiting)
    waiting = null
  }
  const send = (message) => {
    waiting = message
    if (!timer) flush()
  }
  model.on("msg:custom", (answer) => {
    flush()
    if (timer) return
    if (answer.error) complain(`${answer.error}. It stays at ${format(answer.value)}.`)
    else show(answer.value)
  })
  model.on("value", () => {
    if (model.value !== current) stop()  // a preset, say, has taken over
    if (!timer) show(model.value)
  })

  const slide = (value, digits) => {
    typing = false
    show(Math.min(Math.max(Number(value.toPrecision(digits)), model.low), model.high))
    send({value: current})
  }
  slider.oninput = () => slide(10 ** slider.value, 4)
  slider.onkeydown = (event) => {
    const step = KEY_STEPS[event.key]
    if (!step || event.altKey || event.ctrlKey || event.metaKey) return
    event.preventDefault()
    slide(current * 10 ** (event.shiftKey ? step * SHIFT_FACTOR : step), event.shiftKey ? 6 : 5)
  }

  // A sweep goes to and fro, and takes a step only once the last is on screen.
  let sweep = null
  let direction = 1
  const showSweep = () => {
    play.setAttribute("aria-pressed", sweep !== null)
    play.title = sweep === null ? "Sweep" : "Stop"
    play.querySelector("path").setAttribute("d", sweep === null ? PLAY : PAUSE)
  }
  const stop = () => {
    cancelAnimationFrame(sweep)
    sweep = null
    showSweep()
  }
  const isPainted = () => {
    const painted = new URLSearchParams(window.sidmPainted?.query).get(model.link_key)
    return painted === null || Number(painted) === current
  }
  const advance = (since) => {
    sweep = requestAnimationFrame((now) => {
      if (timer || !isPainted()) return advance(since)
      if (current >= model.high) direction = -1
      if (current <= model.low) direction = 1
      const step = Math.min(SWEEP_PER_SECOND * Math.max(now - since, 16) / 1000, LONGEST_STEP)
      slide(current * 10 ** (direction * step), 4)
      advance(now)
    })
  }
  play.onclick = () => {
    if (sweep !== null) return stop()
    advance(performance.now())
    showSweep()
  }
  for (const input of [box, slider]) {
    for (const touch of ["pointerdown", "keydown", "input"]) input.addEventListener(touch, stop)
  }
  box.addEventListener("focus", stop)
  // Also before a preset or a reset, which a step on its way would overwrite
  const elsewhere = (event) => {
    if (sweep !== null && event.key === "Escape") {
      event.preventDefault()  // so that this press does not also leave presenter mode
      return stop()
    }
    if (sweep === null || (event.key && !PRESSING_KEYS.includes(event.key))) return
    const within = (selector) => event.composedPath().some((node) => node.matches?.(selector))
    if (within("button, [role=combobox]") && !within(".number, [data-action]")) stop()
  }
  window.addEventListener("sidm-lesson-moves", stop)
  const presses = ["pointerdown", "keydown"]
  for (const press of presses) window.addEventListener(press, elsewhere, true)
  model.on("remove", () => {
    stop()
    window.removeEventListener("sidm-lesson-moves", stop)
    for (const press of presses) window.removeEventListener(press, elsewhere, true)
  })

  // Not on "change", which misses text that is what the box held before the value moved on
  const commit = () => {
    if (!typing) return
    typing = false
    send({text: box.value})
  }
  const discard = () => {
    typing = false
    show(current)
  }
  box.oninput = () => { typing = true }
  box.onblur = commit
  box.onkeydown = ({key}) => {
    if (key === "Enter") commit()
    if (key === "Escape") discard()
  }
  const lock = () => {
    box.readOnly = slider.disabled = play.disabled = model.locked
    stop()
    if (model.locked && typing) discard()
  }
  model.on("locked", lock)
  lock()
  show(model.value)
}
