// A shape for each status, so that colour is not all that tells them apart
const SHAPES = {good: "M3 8.5 6.5 12 13 4.5", marginal: "M8 3v6M8 12.5v.1", bad: "M4 4l8 8M12 4l-8 8"}

export function render({model, el}) {
  el.innerHTML = `
    <a href="#"><svg viewBox="0 0 16 16" aria-hidden="true"><path/></svg><b></b><span></span></a>`
  const link = el.querySelector("a")
  const [shape, word, why] = link.querySelectorAll("path, b, span")
  link.onclick = (event) => {
    event.preventDefault()
    model.send_msg({})
  }
  const show = () => {
    const {tone = "", status = "", reason = "", detail = ""} = model.shown ?? {}
    link.title = `${detail} Click for every test.`
    const label = `Verdict: ${status}, ${reason}`
    if (link.getAttribute("aria-label") === label) return
    link.setAttribute("aria-label", label)
    link.className = tone
    shape.setAttribute("d", SHAPES[tone] ?? "M4 8h8")
    word.textContent = status
    why.textContent = reason
  }
  model.on("shown", show)
  show()
}
