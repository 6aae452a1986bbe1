// Browsers limit how often the address may change.
const ADDRESS_DELAY_MS = 200

// A new tab or a jump starts an entry of the browser's history. All else rewrites the current one.
function keepAddress(model) {
  let timer, last
  let returns = 0
  addEventListener("popstate", () => {
    clearTimeout(timer)
    last = null
    const texts = `${location.search.slice(1)}&${location.hash.slice(1)}`
    model.send_msg({texts, returns: ++returns})
  })
  // Panel would answer this with an entry of its own, for the address at which the page opened.
  addEventListener("hashchange", (event) => event.stopImmediatePropagation(), true)
  return () => {
    if (model.returns < returns) return  // a frame from before Back was pressed
    const {query, jumps} = model
    const tab = new URLSearchParams(query).get("tab")
    const address = `?${query}${location.hash}`
    clearTimeout(timer)
    if (last && address !== last.address && (tab !== last.tab || jumps !== last.jumps)) {
      history.replaceState(null, "", last.address)
      history.pushState(null, "", address)
    } else {
      const write = () => history.replaceState(null, "", `?${query}${location.hash}`)
      timer = setTimeout(write, ADDRESS_DELAY_MS)
    }
    last = {address, tab, jumps}
  }
}

export function render({model}) {
  const showAddress = keepAddress(model)
  const report = () => {
    const {frame, query} = model
    showAddress()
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
