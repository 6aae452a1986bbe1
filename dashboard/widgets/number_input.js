// Key steps, in decades. An arrow is 0.23%, which is inside the width of the paper's p-wave peak.
const KEY_STEPS = {
  ArrowRight: 0.001, ArrowUp: 0.001, ArrowLeft: -0.001, ArrowDown: -0.001,
  PageUp: 0.1, PageDown: -0.1,
}
const SHIFT_FACTOR = 0.05
const LOST_ANSWER_MS = 2000

function format(value) {
  const short = Number(value.toPrecision(9))
  return short < 1e-3 ? short.toExponential() : String(short)
}

export function render({model, el}) {
  el.innerHTML = `
    <div class="number ${model.slider ? "" : "compact"}">
      <label for="box">${model.caption}</label>
      <input id="box" type="text" autocomplete="off" spellcheck="false" aria-describedby="error">
      <input type="range" step="any" min="${Math.log10(model.low)}" max="${Math.log10(model.high)}">
      <div id="error" class="error" role="alert"></div>
    </div>`
  const [box, slider] = el.querySelectorAll("input")
  const error = el.querySelector(".error")
  box.setAttribute("aria-label", model.spoken)
  slider.setAttribute("aria-label", model.spoken)
  slider.hidden = !model.slider

  let current
  const complain = (message) => {
    error.textContent = message
    box.setAttribute("aria-invalid", Boolean(message))
  }
  const show = (value) => {
    current = value
    box.value = format(value)
    slider.value = Math.log10(value)
    slider.setAttribute("aria-valuetext", box.value)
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
    else if (!box.matches(":focus") || !edited) show(answer.value)
  })
  model.on("value", () => { if (!timer) show(model.value) })

  const slide = (value, digits) => {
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

  let edited = false
  box.oninput = () => { edited = true }
  box.onchange = () => {
    edited = false
    send({text: box.value})
  }
  box.onkeydown = (event) => { if (event.key === "Escape") show(current) }
  const lock = () => { box.readOnly = slider.disabled = model.locked }
  model.on("locked", lock)
  lock()
  show(model.value)
}
