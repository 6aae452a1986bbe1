export function render({ model, el }) {
  el.innerHTML = `<button class="open" aria-label="Lessons" title="Lessons" aria-haspopup="dialog">
    <svg viewBox="0 0 24 24" aria-hidden="true"><path d="M2 9l10-5 10 5-10 5zM6 11v6c3 3 9 3 12 0v-6M22 9v6"/></svg>
    <span>Lessons</span></button>
    <dialog aria-label="Lessons"><header><h2>Lessons</h2><button>Close</button></header><div></div></dialog>`
  const [dialog, list] = ["dialog", "dialog div"].map((part) => el.querySelector(part))
  let listed
  el.querySelector(".open").onclick = () => {
    listed = null
    list.textContent = "Loading…"
    dialog.showModal()
    model.send_msg("list")
  }
  dialog.onclick = ({ target }) => {
    const button = target.closest("button")
    if (button || target === dialog) dialog.close()
    if (button?.value) {
      window.sidmLessonWantsFocus = true
      model.send_msg(`open ${button.value}`)
    }
  }
  model.on("msg:custom", (html) => {
    // Opened twice, the menu gets two answers, and the second must not move the focus.
    if (html === listed) return
    list.innerHTML = listed = html
    list.querySelector("button")?.focus()
  })
}
