// Browsers limit how often the address may change.
const ADDRESS_DELAY_MS = 200

export function render({model}) {
  let timer
  const report = () => {
    const {frame, query} = model
    clearTimeout(timer)
    const write = () => history.replaceState(null, "", `?${query}${location.hash}`)
    timer = setTimeout(write, ADDRESS_DELAY_MS)
    // Bokeh paints in an animation frame of its own, so wait for the one after it.
    requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(() => {
      model.send_msg(frame)
      // For tests and benchmarks: the state that is on screen now
      window.sidmPainted = {frame, query, time: performance.now()}
    })))
  }
  // Deferred, as the query may come after the frame number in the same message
  model.on("frame", () => queueMicrotask(report))
  report()
}
