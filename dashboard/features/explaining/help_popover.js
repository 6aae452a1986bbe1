const GAP = 8
const SIDEBAR_WIDTH = 300

export function render({model, el}) {
  el.innerHTML = `
    <div class="help" popover role="dialog" aria-label="Explanation" tabindex="-1">
      <button class="icon" type="button" aria-label="Close the explanation">
        <svg viewBox="0 0 16 16" aria-hidden="true"><path d="M4 4l8 8M12 4l-8 8"/></svg>
      </button>
      <div></div>
    </div>`
  const popover = el.querySelector(".help")
  const isOpen = () => popover.matches(":popover-open")
  let opener = null
  let pressedAgain = false

  const close = () => {
    popover.hidePopover()
    opener?.focus()
  }
  // Beside its button where there is room, so that the control stays in view
  const place = () => {
    const button = opener.getBoundingClientRect()
    const {offsetWidth: width, offsetHeight: height} = popover
    const fits = button.right + GAP + width < innerWidth
    const clamp = (at, size, room) => `${Math.max(GAP, Math.min(at, room - size - GAP))}px`
    if (button.right < SIDEBAR_WIDTH && SIDEBAR_WIDTH + width < innerWidth) {
      popover.style.left = clamp(SIDEBAR_WIDTH, width, innerWidth)
      popover.style.top = clamp(button.top - Math.max(height / 2, 32), height, innerHeight)
      return
    }
    popover.style.left = clamp(fits ? button.left : button.right - width, width, innerWidth)
    const below = button.bottom + height + 2 * GAP < innerHeight
    popover.style.top = clamp(below ? button.bottom + 4 : button.top - height - 4, height, innerHeight)
  }

  // The browser shuts a popover before the click arrives, which would then open it again.
  const pressed = (event) => { pressedAgain = isOpen() && event.composedPath().includes(opener) }
  const asked = ({detail: {action, key, element}}) => {
    if (action !== "explain") return
    const shut = pressedAgain || (isOpen() && element === opener)
    pressedAgain = false
    opener = element
    if (shut) close()
    else model.send_msg(key)
  }
  model.on("msg:custom", ({html}) => {
    if (!opener) return
    popover.lastElementChild.innerHTML = html
    if (!isOpen()) popover.showPopover()
    place()
    popover.scrollTop = 0
    popover.focus()
  })
  popover.firstElementChild.onclick = close
  popover.onkeydown = (event) => {
    const leaving = event.key === "Tab" && (event.shiftKey || event.target !== popover)
    if (event.key !== "Escape" && !leaving) return
    event.preventDefault()
    close()
  }
  window.addEventListener("pointerdown", pressed, true)
  window.addEventListener("sidm-action", asked)
  model.on("remove", () => {
    window.removeEventListener("pointerdown", pressed, true)
    window.removeEventListener("sidm-action", asked)
  })
}
