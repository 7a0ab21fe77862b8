// Pointing at a mark, or tapping it, names it and gives its value. See `charts/marks.py` for names.

import {make} from "./dom.js"

const REACH_PX = {mouse: 14, touch: 26}
const REREAD_MS = 120  // The mark under a still pointer changes while a swarm runs.

function spoken(value, percent) {
  const small = percent && Math.abs(value) < 0.001
  const digits = percent ? (small ? {maximumSignificantDigits: 2} : {maximumFractionDigits: 1})
    : Math.abs(value) >= 100 ? {maximumFractionDigits: 0} : {maximumSignificantDigits: 3}
  const tiny = percent && value > 0 && value < 1e-6
  return tiny ? "under 0.0001%" : (value + 0).toLocaleString("en-US", {style: percent ? "percent" : "decimal", ...digits})
}

function encloses(xs, ys, x, y) {
  let inside = false
  for (let i = 0, j = xs.length - 1; i < xs.length; j = i++) {
    const crosses = ys[i] > y !== ys[j] > y
    if (crosses && x < xs[i] + (xs[j] - xs[i]) * (y - ys[i]) / (ys[j] - ys[i])) inside = !inside
  }
  return inside
}

// Each finder yields {distance, name, colour, x, y} for the marks of one layer. `at` is the pointer,
// in pixels (sx, sy) and on the axes (x, y). Lines and dots come before the areas that they lie on.
function* nearLines({xs, ys, color, name}, at, {x_scale, y_scale}, filled) {
  for (let row = 0; row < xs.length; row++) {
    if (!name[row]) continue
    const [x, y] = filled ? [xs[row][0][0], ys[row][0][0]] : [xs[row], ys[row]]
    const [sx, sy] = [x_scale.v_compute(x), y_scale.v_compute(y)]
    let distance = Infinity, nearest = 0
    for (let i = 1; i < sx.length; i++) {
      const [dx, dy, px, py] = [sx[i] - sx[i - 1], sy[i] - sy[i - 1], at.sx - sx[i - 1], at.sy - sy[i - 1]]
      const along = Math.min(Math.max((px * dx + py * dy) / (dx * dx + dy * dy || 1), 0), 1)
      const away = Math.hypot(px - along * dx, py - along * dy)
      if (away < distance) [distance, nearest] = [away, along < 0.5 ? i - 1 : i]
    }
    const isBar = x.length === 4 && y[0] === 0 && y[3] === 0
    if ((filled || isBar) && encloses(sx, sy, at.sx, at.sy)) {
      const place = isBar ? {x: (x[1] + x[2]) / 2, y: y[1]} : {x: at.x, y: at.y}
      yield {distance: isBar ? 0 : at.reach / 2, name: name[row], colour: color[row], ...place}
    } else {
      const place = isBar ? {x: (x[1] + x[2]) / 2, y: y[1]} : {x: x[nearest], y: y[nearest]}
      yield {distance: distance + (filled ? at.reach / 2 : 0), name: name[row], colour: color[row], ...place}
    }
  }
}

function* nearDots({x, y, color, name, size}, at, {x_scale, y_scale}) {
  const last = {}
  for (let i = 0; i < x.length; i++) {
    last[color[i]] = name[i] ?? last[color[i]]
    const distance = Math.hypot(x_scale.compute(x[i]) - at.sx, y_scale.compute(y[i]) - at.sy) - (size?.[i] ?? 0) / 2
    if (last[color[i]] && distance < at.reach) yield {distance, name: last[color[i]], colour: color[i], x: x[i], y: y[i]}
  }
}

function* underCell(data, at, palette) {
  const [image, names, values, left, bottom, width, height] =
    ["image", "name", "values", "x", "y", "dw", "dh"].map((column) => data[column][0])
  const [rows, columns] = image.shape
  const [row, column] = [(at.y - bottom) / height * rows, (at.x - left) / width * columns].map(Math.floor)
  if (row < 0 || row >= rows || column < 0 || column >= columns || !names.length) return
  const cell = row * columns + column
  const name = (names[image[cell]] ?? names[0]).replace(/\{(%?)\}/g, (_, percent) => spoken(values[cell], percent))
  const place = {x: left + (column + 0.5) / columns * width, y: bottom + (row + 0.5) / rows * height}
  yield {distance: at.reach / 2, name, colour: palette[image[cell]], ...place}
}

function markAt(plot, sx, sy, reach) {
  const {frame} = plot
  if (!frame.bbox.contains(sx, sy)) return null
  const at = {sx, sy, reach, x: frame.x_scale.invert(sx), y: frame.y_scale.invert(sy)}
  let best = null
  for (const {glyph, data_source: {data}} of plot.model.renderers) {
    if (!data.name?.length) continue
    const found = data.image ? underCell(data, at, glyph.color_mapper.palette)
      : data.xs ? nearLines(data, at, frame, glyph.type === "MultiPolygons") : nearDots(data, at, frame)
    for (const mark of found) if (mark.distance <= (best?.distance ?? reach)) best = mark
  }
  return best
}

function reading(plot, mark) {
  const axes = {y: plot.model.left[0], x: plot.model.below[0]}
  const {restart} = plot.model, at = {...mark}  // See `Axis` in `charts/chart.py`.
  if (restart && mark.x > restart) at.x = restart + Math.round(mark.x / restart) - 1
  const value = (name) => spoken(Math.abs(at[name]) < 1e-12 ? 0 : at[name], axes[name]?.formatter.format?.endsWith("%"))
  const lines = mark.name.replace(/\{([xy])\}/g, (_, name) => value(name)).split("\n")
  if (lines.length > 1) return lines
  const labelled = Object.entries(axes).filter(([, axis]) => axis?.visible && axis.axis_label)
  return [...lines, ...labelled.map(([name, axis]) => `${axis.axis_label.replace(/ \(.*\)$/, "")}: ${value(name)}`)]
}

// A click that was no drag, with its place on the axes.
export function onClick(plot, clicked) {
  const {events_el: surface} = plot.canvas_view
  let down = null
  surface.addEventListener("pointerdown", (event) => { down = event })
  surface.addEventListener("mousedown", ({detail}) => { if (detail > 1) down = null })  // The first may have closed a dialog.
  surface.addEventListener("pointerup", ({clientX, clientY, button}) => {
    if (!down || button || Math.hypot(clientX - down.clientX, clientY - down.clientY) > 8) return
    const {left, top} = plot.canvas_view.el.getBoundingClientRect(), {x_scale, y_scale, bbox} = plot.frame
    const [sx, sy] = [clientX - left, clientY - top]
    if (bbox.grow_by(3).contains(sx, sy)) clicked(x_scale.invert(sx), y_scale.invert(sy))
  })
}

export function answerPointer(plot, form) {
  const tip = make("div", {className: "tip", popover: "manual", role: "tooltip"})
  const ring = make("div", {className: "ring", popover: "manual"})
  let pointer = null, timer
  const show = () => {
    clearTimeout(timer)
    if (!plot.el.isConnected) pointer = null
    const {left, top} = plot.canvas_view.el.getBoundingClientRect()
    const mark = pointer && markAt(plot, pointer.clientX - left, pointer.clientY - top, REACH_PX[pointer.pointerType] ?? REACH_PX.mouse)
    for (const part of [ring, tip]) form.float(part, Boolean(mark))
    if (pointer) timer = setTimeout(show, REREAD_MS)
    if (!mark) return
    const [title, ...rest] = reading(plot, mark)
    tip.replaceChildren(make("b", {textContent: title}), ...rest.map((textContent) => make("div", {textContent})))
    const [x, y] = [left + plot.frame.x_scale.compute(mark.x), top + plot.frame.y_scale.compute(mark.y)]
    const {offsetWidth: width, offsetHeight: height} = tip
    const beside = Math.max(4, Math.min(x - width / 2, document.documentElement.clientWidth - width - 4))
    ring.style.cssText = `left: ${x}px; top: ${y}px; --mark: ${mark.colour}`
    tip.style.cssText = `left: ${beside}px; top: ${y > height + 20 ? y - height - 16 : y + 24}px; --mark: ${mark.colour}`
  }
  const point = (event) => {
    if (!event && !pointer) return
    pointer = event
    show()
  }
  const options = {signal: form.ended, capture: true, passive: true}
  plot.el.addEventListener("pointermove", (event) => event.pointerType === "touch" || point(event.buttons ? null : event), options)
  plot.el.addEventListener("pointerup", point, options)
  plot.el.addEventListener("pointerleave", (event) => event.pointerType === "touch" || point(null), {signal: form.ended})
  for (const name of ["pointerdown", "scroll", "wheel", "keydown"]) window.addEventListener(name, () => point(null), options)
}
