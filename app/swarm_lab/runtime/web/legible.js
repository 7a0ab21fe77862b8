// What only the browser can do for a chart: fit its words to the room, and paint it quickly.
// Each change to Bokeh's painting checks for its part first; see `runtime/private.py`.

const BYTES = Uint8Array.from({length: 256}, (_, byte) => byte)
const RULER = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d"))
const GAP_PX = 5

// The page's type grows with the window and in presenter mode, which only the browser can know.
function matchType(plot, text) {
  const fitting = Math.max(12, Math.min(plot.el.clientWidth / 30, plot.el.clientHeight / 17))
  const style = getComputedStyle(text), share = Number(style.getPropertyValue("--axes"))  // A slide insists on its size.
  const size = `${share ? Math.ceil(share * parseFloat(style.fontSize)) : Math.round(Math.min(0.93 * parseFloat(style.fontSize), fitting))}px`
  const {left, below, renderers} = plot.model
  if (below[0].major_label_text_font_size === size) return
  for (const axis of [...left, ...below]) {
    axis.setv({major_label_text_font_size: size, axis_label_text_font_size: size}, {sync: false})
  }
  for (const {glyph} of renderers) {
    if (glyph.type === "Text") glyph.setv({text_font_size: {value: size}}, {sync: false})
  }
}

// Only the browser knows how large a plot's words are. It moves in those that the frame would cut,
// and leaves out those that would lie on an earlier one.
function keepWordsApart(plot) {
  for (const renderer of plot.model.renderers.filter(({glyph}) => glyph.type === "Text")) {
    const {glyph} = plot.views.find_one(renderer)
    const paint = glyph.paint?.bind(glyph)
    if (!paint) continue
    glyph.paint = (pen, indices) => {
      const {bbox} = plot.frame, [sx, sy] = [glyph.sx.slice(), glyph.sy.slice()], taken = []
      const clear = [...indices].filter((i) => {
        if (!bbox.contains(sx[i], sy[i])) return false
        const [width, height, anchor] = [glyph.swidth[i], glyph.sheight[i], glyph.anchor_.get(i)]
        const left = Math.max(bbox.left, Math.min(sx[i] - anchor.x * width, bbox.right - width))
        const top = Math.max(bbox.top, Math.min(sy[i] - anchor.y * height, bbox.bottom - height))
        const box = {left, top, right: left + width + 2, bottom: top + height}
        if (taken.some((other) => box.left < other.right && other.left < box.right && box.top < other.bottom && other.top < box.bottom)) return false
        sx[i] = left + anchor.x * width
        sy[i] = top + anchor.y * height
        return taken.push(box)
      })
      paint(pen, clear, {sx, sy})
    }
  }
}

// A name with one letter fewer in its middle, or nothing if it has none to spare.
function shortened(text) {
  const [, name, star] = text.match(/^(.*?)( ★|)$/s), letters = (part) => part.match(/\P{M}\p{M}*/gu) ?? []
  const [head, tail] = (name.match(/^(.*)…(.*)$/s) ?? name.match(/^(.*?)(.{0,2})$/su)).slice(1).map(letters)
  if (head.length + tail.length < 3 || !/\p{L}/u.test(name)) return ""
  head.length > 2 * tail.length ? head.pop() : tail.shift()
  return `${head.join("").trimEnd()}…${tail.join("").trimStart()}${star}`
}

// Of two names that would touch, Bokeh leaves out the later. So the wider is shortened until both
// fit, and if one must go after all, it is not the best site's.
function fitNames(labels, slot, font) {
  RULER.font = font
  const width = ({text}) => RULER.measureText(text).width
  for (let at = 1; at < labels.length; at++) {
    const pair = labels.slice(at - 1, at + 1)
    while (pair.every(({text}) => text) && (width(pair[0]) + width(pair[1])) / 2 + GAP_PX > slot) {
      const wider = [...pair].sort((a, b) => width(b) - width(a)).find(({text}) => shortened(text))
      if (wider) wider.text = shortened(wider.text)
      else pair[pair[1].text.endsWith("★") ? 0 : 1].text = ""
    }
  }
}

// Named ticks that are crowded lose the first word that they share: "Site 1" becomes "1".
function keepTicksApart(plot) {
  const axis = plot.views.find_one(plot.model.below[0])
  const compute = axis.compute_labels?.bind(axis)
  if (!compute) return
  axis.compute_labels = (ticks) => {
    const {major_label_overrides: named, major_label_text_font_size: size} = axis.model
    // Bokeh keeps the names of ticks that have lost them.
    for (const at of ticks) if (!named.has?.(at)) axis._major_label_views?.delete(at)
    const labels = compute(ticks), [first, second] = labels.items.map(({text}) => text?.match(/^\D+? /)?.[0])
    if (!named.size || ticks.length < 2 || plot.model.x_scale.type === "LogScale") return labels
    const slot = plot.frame.x_scale.compute(ticks[1]) - plot.frame.x_scale.compute(ticks[0])
    if (first && first === second && slot < 3.7 * parseFloat(size)) {
      for (const label of labels.items) label.text = label.text.replace(first, "")
    }
    fitNames(labels.items, slot, `${size} Helvetica, Arial, sans-serif`)
    return labels
  }
}

// Bokeh waits 1/60 s after a painting before it asks for an animation frame, and so just misses the
// next one: a plot would be painted 30 times a second at most.
function paintEveryFrame(plot) {
  if (!plot.throttled_paint?.stop) return
  let due = null
  const paint = () => due ??= new Promise(requestAnimationFrame).then(() => {
    due = null
    if (!plot.is_destroyed) plot.repaint()
  })
  plot.throttled_paint = Object.assign(paint, {stop: plot.throttled_paint.stop})
}

// Bokeh works out each cell's colour afresh. Ours are bytes on a fixed scale, so a table will do.
function colourByTable(plot) {
  for (const renderer of plot.model.renderers) {
    const glyph = plot.views.query_one((view) => view.model === renderer)?.glyph
    const colour = glyph?._flat_img_to_buf8?.bind(glyph)
    if (!colour) continue
    glyph._flat_img_to_buf8 = (cells) => {
      if (!(cells instanceof Uint8Array)) return colour(cells)
      const table = new Uint32Array(colour(BYTES).buffer), pixels = new Uint32Array(cells.length)
      for (let at = 0; at < pixels.length; at++) pixels[at] = table[cells[at]]
      return new Uint8ClampedArray(pixels.buffer)
    }
  }
}

// At every paint Bokeh writes each renderer's style again, and then asks the browser for CSS
// variables that our plots never set. Each makes the browser work out the page's styles anew.
function spareStyles(plot) {
  const sheet = plot.style && Object.getPrototypeOf(plot.style), update = sheet?._update
  if (!update || sheet.spared) return
  sheet.spared = true
  sheet._update = function (css) {
    if (css !== this.written) update.call(this, css)
    this.written = css
  }
  const visual = Bokeh.require("core/visuals/visual").VisualProperties?.prototype
  if (visual?._get_css_value) visual._get_css_value = () => ""
}

// `alone`: whether ours are the only Bokeh plots on the page.
export function paintQuickly(plot, alone) {
  paintEveryFrame(plot)
  colourByTable(plot)
  if (alone) spareStyles(plot)
}

export function keepLegible(plot, text, patching) {
  new ResizeObserver(() => requestAnimationFrame(() => text.isConnected && matchType(plot, text))).observe(plot.el)
  if (!patching) return
  keepWordsApart(plot)
  keepTicksApart(plot)
  plot.request_repaint()
}
