// The Bokeh plot that shares a card with a form.

function findPlot(card) {
  return card.views.query_one((view) => view.model.type === "Figure")
}

// The page's type grows with the window and in presenter mode, which only the browser can know.
function matchType(plot, text) {
  const size = `${Math.round(0.93 * parseFloat(getComputedStyle(text).fontSize))}px`
  const {left, below, renderers} = plot.model
  if (below[0].major_label_text_font_size === size) return
  for (const axis of [...left, ...below]) {
    axis.setv({major_label_text_font_size: size, axis_label_text_font_size: size}, {sync: false})
  }
  for (const {glyph} of renderers) {
    if (glyph.type === "Text") glyph.setv({text_font_size: {value: size}}, {sync: false})
  }
}

function keepFitted(plot, text) {
  const check = () => {
    if (!text.isConnected) return
    matchType(plot, text)
    // Bokeh misses a change of size that comes while a neighbour is still rendering, and then
    // draws past the edge of the card.
    const {width, height} = plot.layout?.bbox ?? {}
    const wrong = Math.abs(width - plot.el.clientWidth) > 1 || Math.abs(height - plot.el.clientHeight) > 1
    if (wrong && plot.el.clientWidth) plot.compute_layout()
  }
  plot.canvas_view.events_el.tabIndex = -1  // It takes no keys, so Tab should pass it by.
  new ResizeObserver(() => requestAnimationFrame(check)).observe(plot.el)
}
