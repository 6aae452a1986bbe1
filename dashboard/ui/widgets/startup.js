// Runs in the page's head, after Bokeh and Panel have loaded and before any view is built.

// Each view that mounts or changes size asks for a layout of the whole page, with every axis of
// every plot: ten new plots would ask for dozens. One pass answers all the requests that have
// gathered. Bokeh has no public way to do this, so tests/browser/test_layouts.py watches over it.
function gatherLayouts() {
  const component = Bokeh.require("base").default_resolver.get("panel.models.esm.ReactiveESM")
  const views = component.prototype.default_view.prototype
  const {compute_layout, invalidate_layout} = views
  const unstyled = new Set(), owed = new Set()
  const restyle = (view) => unstyled.delete(view) && view.update_layout()
  views.invalidate_layout = function () {
    if (!this.is_root) return invalidate_layout.call(this)
    // No frame may show new views before they have their sizes.
    if (!unstyled.has(this)) requestAnimationFrame(() => restyle(this))
    unstyled.add(this)
    this.compute_layout()
  }
  views.compute_layout = function () {
    if (!this.is_root) return compute_layout.call(this)
    this._layout_computed = false  // so the page does not count as idle while a pass is owed
    if (owed.has(this)) return
    owed.add(this)
    setTimeout(() => {
      restyle(this)
      owed.delete(this)
      compute_layout.call(this)
      this.finish()
    })
  }
}

// A pass would also rewrite the style sheets of every view, and each plot then makes the browser
// recompute them all. Only new views, those that asked, and those that hold them need it.
function restyleOnlyChanged() {
  const views = Bokeh.require("models/layouts/layout_dom").LayoutDOMView.prototype
  const {invalidate_layout, update_layout} = views
  const settled = new WeakSet()
  let wholePage = false
  views.invalidate_layout = function () {
    settled.delete(this)  // the request climbs through each parent
    invalidate_layout.call(this)
  }
  views.update_layout = function () {
    if (wholePage && settled.has(this)) return
    const outer = wholePage
    wholePage ||= this.is_root
    try {
      update_layout.call(this)
    } finally {
      wholePage = outer
    }
    if (!this.is_root && this.el.isConnected) settled.add(this)
  }
}

// Nor need it measure the plots of hidden tabs. Showing a view asks for a pass of its own.
function passOverHidden() {
  const views = Bokeh.require("models/layouts/layout_dom").LayoutDOMView.prototype
  for (const step of ["measure_layout", "_compute_layout", "after_layout"]) {
    const own = views[step]
    views[step] = function () {
      if (this.model.visible || !this.model.document?.is_idle) own.call(this)
    }
  }
}

// The browser has nothing to do while the server builds the page.
function fetchAhead(bundle) {
  if (bundle) importShim(bundle)
  // Bokeh measures a font afresh for every label until it has loaded.
  for (const weight of [400, 700]) document.fonts.load(`${weight} 13px Roboto`, " σ≤→⁻")
}
