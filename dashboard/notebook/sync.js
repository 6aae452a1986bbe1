// Messages are lost until the notebook has opened its channels, so ask until one is answered.
export function render({model}) {
  let timer
  const ask = (delayMs) => {
    model.send_msg("ask")
    timer = setTimeout(ask, delayMs, 1.5 * delayMs)
  }
  model.on("msg:custom", () => {
    clearTimeout(timer)
    model.send_msg("listening")
  })
  model.on("remove", () => clearTimeout(timer))
  ask(300)
}
