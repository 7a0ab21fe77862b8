// Names at the right ends of a chart's lines, in place of a legend.

import {make} from "./dom.js"

/** Moves heights apart by `gap`, within their limits. @param {number[]} heights in order @param {number} gap @param {number} top @param {number} bottom */
function spread(heights, gap, top, bottom) {
  const placed = [...heights]
  placed.forEach((y, at) => { placed[at] = Math.max(y, at ? placed[at - 1] + gap : top) })
  for (let at = placed.length - 1; at >= 0; at--) placed[at] = Math.min(placed[at], at + 1 in placed ? placed[at + 1] - gap : bottom)
  return placed
}

/** @param {any} plot its view @param {HTMLElement} place @param {string} layer */
export function labelEnds(plot, place, layer) {
  const list = place.appendChild(make("ul", {className: "legend ends"}))
  const {data_source} = plot.model.renderers.find((/** @type {any} */ {name}) => name === layer)
  const label = () => {
    const {ys, name, color} = data_source.data, {frame} = plot, ends = new Map()
    name.forEach((/** @type {string} */ words, /** @type {number} */ at) => {
      const y = frame.y_scale.compute(ys[at].at(-1))
      if (words && Number.isFinite(y)) ends.set(color[at], {y, words: words.replace(/, theory$/, "")})
    })
    const sorted = [...ends].sort(([, a], [, b]) => a.y - b.y), size = parseFloat(getComputedStyle(list).fontSize)
    const heights = spread(sorted.map(([, {y}]) => y), 1.15 * size, frame.bbox.top + size / 2, frame.bbox.bottom)
    list.replaceChildren(...sorted.map(([colour, {words}], at) =>
      make("li", {style: `top: ${heights[at]}px; --mark: ${colour}`}, make("i", {className: "chip"}), make("span", {}, words))))
    // The margin only grows, or the plot would jump whenever a star moves.
    const width = Math.ceil(Math.max(0, ...[...list.children].map((each) => each.clientWidth)) + 0.4 * size)
    if (width > plot.model.min_border_right || size !== list.size) plot.model.setv({min_border_right: width}, {sync: false})
    list.size = size
    list.style.left = `${frame.bbox.right + 0.25 * size}px`
  }
  plot.repainted.connect(label)
  label()
}
