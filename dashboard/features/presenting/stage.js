const PHONE = "(max-width: 700px)"  // as in dashboard/ui/page_style.py

// Escape belongs first to a menu, a dialog or a box that is being typed in.
const takesEscape = (node) =>
  node.matches?.("dialog, :popover-open, [role=menu], [role=listbox], input[type=text], textarea")

// The open drawer leaves room for one card: the one that is most in view, or else the first.
function showOneCard(root) {
  const cards = [...root.views.all_views()]
    .filter(({el}) => el?.classList?.contains("card") && el.offsetParent)
    .map(({el}) => el)
  const inView = (card) => {
    const {top, bottom} = card.getBoundingClientRect()
    return Math.max(Math.min(bottom, innerHeight / 2) - Math.max(top, 0), 0)
  }
  cards.sort((one, other) => inView(other) - inView(one))[0]?.scrollIntoView({block: "start"})
}

export function render({model, view}) {
  const asked = ({detail}) => { if (detail.action === "present") model.send_msg(detail.key) }
  const pressed = (event) => {
    if (event.key !== "Escape" || event.defaultPrevented) return
    if (!event.composedPath().some(takesEscape)) model.send_msg("")
  }
  window.addEventListener("sidm-action", asked)
  window.addEventListener("keydown", pressed)
  const page = view.root.model.data
  const drawer = page?.properties.sidebar_open?.change
  // The last card can scroll to the top only once the drawer has taken its room.
  const room = new ResizeObserver(() => matchMedia(PHONE).matches && showOneCard(view.root))
  const drawerMoved = () => {
    room.disconnect()
    if (page.sidebar_open) room.observe(view.root.shadow_el.querySelector(".main-scroll"))
  }
  drawer?.connect(drawerMoved)
  model.on("remove", () => {
    drawer?.disconnect(drawerMoved)
    room.disconnect()
    window.removeEventListener("sidm-action", asked)
    window.removeEventListener("keydown", pressed)
  })

  // The server cannot know the screen's width.
  if (matchMedia(PHONE).matches && page?.sidebar_open) page.sidebar_open = false
}
