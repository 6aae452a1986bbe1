export function render({model, el}) {
  el.innerHTML = `<div class="message" role="alert"><div></div><button>Dismiss</button></div>`
  const notice = el.firstChild
  const show = () => {
    notice.firstChild.textContent = model.text
    notice.hidden = !model.text
  }
  notice.lastChild.onclick = () => { model.text = "" }
  model.on("text", show)
  show()
}
