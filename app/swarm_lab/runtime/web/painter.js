// The one painter: writes a picture's columns into a chart's figure, wherever they came from.

import {KINDS, make} from "./dom.js"
import {labelEnds} from "./ends.js"
import {describe, dress, embed} from "./figure.js"
import {keepLegible, paintQuickly} from "./legible.js"
import {answerPointer, onClick} from "./pointing.js"

/** @import {Item} from "./dom.js" */

/** @type {Record<string, string>} The stand-ins of `charts/theme.py`. */
const THEMED = {"#010101": "ink", "#020202": "faint", "#030303": "card"}
// How much thicker lines and dots are in presenter mode. On a talk's slide they are so on a screen this high.
const ENLARGED = 1.65, SLIDE_PX = 768

/** Bokeh would take words between "$$" for TeX. @param {string} text */
function plain(text) {
  return text.replaceAll("$$", "$\u200B$").replaceAll("\\(", "\\\u200B(").replaceAll("\\[", "\\\u200B[")
}

/**
 * The columns in the shape that the glyph reads, in the theme's colours and at the right size.
 * @param {Item} columns @param {any} glyph @param {Record<string, string>} colours @param {number} thicker
 */
function dressed(columns, glyph, colours, thicker) {
  const data = {...columns}
  /** @param {string[]} names @param {(value: any) => any} change */
  const each = (names, change) => {
    for (const name of names) if (data[name]) data[name] = data[name].map(change)
  }
  each(["color", "text_color"], (colour) => colours[THEMED[colour]] ?? colour)
  if (thicker !== 1) each(["line_width", "size"], (size) => thicker * size)
  if (glyph.type === "MultiPolygons") each(["xs", "ys"], (ring) => [[ring]])
  each(["image"], ({bytes, shape}) => Bokeh.require("core/util/ndarray").ndarray(bytes, {dtype: "uint8", shape}))
  return data
}

/**
 * The range moves only when the picture's own limits do, so a visitor's zoom stays.
 * @param {any} figure @param {"x" | "y"} name @param {Item} axis @param {Item | undefined} before @param {boolean} bare
 */
function reframe(figure, name, axis, before, bare) {
  const {low, high, label, format, ticks} = axis
  if (low !== before?.low || high !== before?.high) {
    figure[`${name}_range`].setv({start: low, end: high, reset_start: low, reset_end: high})
  }
  if (name === "x") figure.restart = axis.restart
  if (bare || JSON.stringify([label, format, ticks]) === JSON.stringify([before?.label, before?.format, before?.ticks])) return
  const [drawn] = name === "x" ? figure.below : figure.left, named = new Map(ticks ?? [])
  drawn.ownTicker ??= drawn.ticker
  drawn.setv({
    axis_label: plain(label),
    ticker: ticks ? new Bokeh.Models.FixedTicker({ticks: [...named.keys()]}) : drawn.ownTicker,
    major_label_overrides: new Map([...named].map(([at, text]) => [at, plain(text)])),
  })
  drawn.formatter.format = format
  const grid = figure.center.find((/** @type {any} */ {dimension}) => dimension === (name === "x" ? 0 : 1))
  grid.setv({ticker: drawn.ticker, visible: !ticks || figure.x_scale.type === "LogScale"})
}

KINDS.chart = (item, form) => {
  const place = make("div", {className: "plot"})
  const element = item.bare ? make("div", {className: "square"}, place) : place
  /** @type {any} */
  let view
  /** @type {Item} */
  let painted = {layers: {}}
  let latest = item
  /** @param {any} figure */
  const paint = (figure) => {
    const {colours, theme} = form.screen, {layers, large, bare, unzoomed} = latest
    const thicker = !large ? 1 : latest.projected ? Math.max(1, ENLARGED * Math.min(innerHeight, innerWidth) / SLIDE_PX) : ENLARGED
    const restyled = theme !== painted.theme || thicker !== painted.thicker
    if (restyled) dress(figure, colours)
    // A zoom means nothing on an axis that now measures something else.
    const same = unzoomed === painted.unzoomed && latest.x.label === painted.x?.label && latest.y.label === painted.y?.label
    for (const name of /** @type {const} */ (["x", "y"])) reframe(figure, name, latest[name], same ? painted[name] : undefined, bare)
    for (const {name, glyph, data_source} of figure.renderers) {
      if (restyled || layers[name] !== painted.layers[name]) data_source.data = dressed(layers[name], glyph, colours, thicker)
    }
    painted = {...latest, theme, thicker}
  }
  const made = embed(item.figure, place, form, (figure) => {
    figure.name = item.name
    paint(figure)
  })
  form.screen.build(made.then((figure) => {
    view = figure.view
    if (item.patching) paintQuickly(view, form.screen.box.matches(".page, .figure"))
    keepLegible(view, place, item.patching)
    answerPointer(view, form)
    if (item.ends) labelEnds(view, place, item.ends)
    if (item.clickable) onClick(view, (x, y) => form.set("tap", [x, y, latest.taps]))
    form.photograph = async () => {
      await view.ready  // What has only just come is not painted yet.
      return view.export("png", true).canvas
    }
    update(latest)
  }))
  /** @param {Item} item */
  const update = (item) => {
    latest = item
    element.classList.toggle("stale", item.stale)
    if (!view) return
    paint(view.model)
    describe(view, item.alt)
  }
  return {element, update, remove: () => made.then((figure) => figure.remove())}
}
