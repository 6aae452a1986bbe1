// Runs in the page's head, after Bokeh and Panel have loaded and before any view is built.

// Each widget that mounts or changes size asks for a layout of the whole page, with every axis of
// every plot. Until the page is first idle, one pass answers all the requests that have gathered.
function gatherLayouts() {
  const component = Bokeh.require("base").default_resolver.get("panel.models.esm.ReactiveESM")
  const views = component.prototype.default_view.prototype
  const {compute_layout, invalidate_layout} = views
  const starting = (view) => view.is_root && !view._idle_notified
  let timer = null
  let stale = false
  views.invalidate_layout = function () {
    if (!starting(this)) return invalidate_layout.call(this)
    stale = true
    this.compute_layout()
  }
  views.compute_layout = function () {
    if (!starting(this)) return compute_layout.call(this)
    this._layout_computed = false  // so the page does not count as idle while a pass is owed
    timer ??= setTimeout(() => {
      if (stale) this.update_layout()
      stale = false
      timer = null
      compute_layout.call(this)
      this.finish()
    })
  }
}

// The browser has nothing to do while the server builds the page.
function fetchAhead(bundle) {
  if (bundle) importShim(bundle)
  // Bokeh measures a font afresh for every label until it has loaded.
  for (const weight of [400, 700]) document.fonts.load(`${weight} 13px Roboto`, " σ≤→⁻")
}
