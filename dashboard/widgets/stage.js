const PHONE = "(max-width: 700px)"  // as in dashboard/views/page_style.py

// Escape belongs first to a menu, a dialog or a box that is being typed in.
const takesEscape = (node) =>
  node.matches?.("dialog, :popover-open, [role=menu], [role=listbox], input[type=text], textarea")

export function render({model, view}) {
  const asked = ({detail}) => { if (detail.action === "present") model.send_msg(detail.key) }
  const pressed = (event) => {
    if (event.key !== "Escape" || event.defaultPrevented) return
    if (!event.composedPath().some(takesEscape)) model.send_msg("")
  }
  window.addEventListener("sidm-action", asked)
  window.addEventListener("keydown", pressed)
  model.on("remove", () => {
    window.removeEventListener("sidm-action", asked)
    window.removeEventListener("keydown", pressed)
  })

  // The server cannot know the screen's width.
  const page = view.root.model.data
  if (matchMedia(PHONE).matches && page?.sidebar_open) page.sidebar_open = false
}
