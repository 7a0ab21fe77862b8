// Saving files and copying text.

import {make} from "./dom.js"
import {unbase64} from "./parts.js"

function toast(form, text) {
  const note = make("div", {className: "toast", popover: "manual", role: "status", textContent: text})
  for (const root of [form.root, form.screen.overlay]) root?.querySelector(".toast")?.remove()
  form.float(note, true)
  setTimeout(() => note.remove(), Math.max(3000, 70 * text.length))
}

function save(name, blob) {
  const href = URL.createObjectURL(blob)
  make("a", {href, download: name}).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

// Over plain http a browser withholds the clipboard API, but still honours the copy command.
async function toClipboard(text) {
  let copied = false
  const fill = (event) => {
    event.clipboardData.setData("text/plain", text)
    event.preventDefault()
    copied = true
  }
  document.addEventListener("copy", fill)
  document.execCommand("copy")
  document.removeEventListener("copy", fill)
  try {
    if (!copied) await navigator.clipboard.writeText(text)
    return true
  } catch {
    return false
  }
}

// Copies the text. It is also shown, ready to be copied by hand, if asked for or if copying fails.
async function copy(form, text, what, show, caveat) {
  const copied = await toClipboard(text)
  if (copied && !show) return toast(form, caveat ? `${what} copied. ${caveat}` : `${what} copied`)
  const title = make("h2", {textContent: copied ? `${what} copied` : `${what} to copy`})
  const area = make("textarea", {value: text, readOnly: true, rows: show ? 18 : 5, ariaLabel: what})
  const again = async () => {
    area.select()
    if (await toClipboard(text)) title.textContent = `${what} copied`
  }
  const buttons = make("div", {className: "group"},
    make("button", {textContent: "Copy", className: "primary", onclick: again}),
    make("button", {textContent: "Close", onclick: () => dialog.close()}))
  const dialog = make("dialog", {onclose: () => dialog.remove()}, title, make("p", {textContent: caveat ?? ""}), area, buttons)
  dialog.addEventListener("keydown", (event) => event.stopPropagation())
  form.root.append(dialog)
  dialog.showModal()
}

export async function copyLink(form, query, caveat) {
  await form.screen.settled()  // The link must hold a value that was typed just before the click.
  copy(form, location.origin + location.pathname + query(), "Link", false, caveat)
}

// Lines of words that fit into `width`.
function wrapped(pen, words, width) {
  const lines = []
  for (const word of words.split(" ")) {
    const longer = `${lines.at(-1)} ${word}`
    if (lines.length && pen.measureText(longer).width <= width) lines[lines.length - 1] = longer
    else lines.push(word)
  }
  return lines
}

// The plot as it is on screen, zoom and theme included, between its title and legend and its notes.
async function savePicture(form, {photo: name, title, legend, notes}) {
  const plot = await form.photograph?.()
  if (!plot) return toast(form, "There is no picture here to save")
  const {colours} = form.screen, unit = Math.round(parseFloat(getComputedStyle(form.root.host).fontSize) * devicePixelRatio)
  const resolve = (colour) => colour.replace(/var\(--(.*)\)/, (_, name) => colours[name])
  const width = Math.max(plot.width, 36 * unit) + 2 * unit, canvas = make("canvas"), pen = canvas.getContext("2d")
  const font = (size, weight = "") => { pen.font = `${weight} ${size * unit}px Helvetica, Arial, sans-serif` }
  font(0.9)
  let [x, y] = [unit, 3 * unit]
  const keys = legend.map(([mark, words, colour, detail]) => {
    const label = detail ? `${words}, ${detail}` : words, room = 2.3 * unit + pen.measureText(label).width
    if (x + room > width) [x, y] = [unit, y + 1.5 * unit]
    x += room
    return {mark, label, colour, x: x - room, y}
  })
  const top = y + unit, lines = notes.flatMap((note) => wrapped(pen, note, width - 2 * unit))
  Object.assign(canvas, {width, height: top + plot.height + (1 + 1.3 * lines.length) * unit})
  pen.fillStyle = colours.card
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.drawImage(plot, (width - plot.width) / 2, top)
  Object.assign(pen, {textBaseline: "middle", fillStyle: colours.ink})
  font(1.1, "bold")
  pen.fillText(title, unit, 1.4 * unit)
  font(0.9)
  for (const {mark, label, colour, x, y} of keys) {
    const thickness = {line: 0.22, thin: 0.1, dashed: 0.14, dots: 0.2, dotted: 0.2, rings: 0.12}[mark] ?? 0.8
    const dashes = {dashed: [0.35, 0.2], dotted: [0.2, 0.2]}[mark] ?? []
    const shades = String(colour).split(",").map(resolve), paint = pen.createLinearGradient(x, y, x + 1.2 * unit, y)
    for (const [index, shade] of shades.entries()) paint.addColorStop(index / Math.max(shades.length - 1, 1), shade)
    Object.assign(pen, {strokeStyle: paint, lineWidth: thickness * unit, globalAlpha: mark === "shade" ? 0.35 : 1})
    pen.setLineDash(dashes.map((length) => length * unit))
    const radius = {rings: 0.25, dots: 0.1}[mark] * unit  // A dot is a ring too thick for a hole.
    const ring = `m${0.6 * unit - radius} 0a${radius} ${radius} 0 1 0 0 -0.01`
    pen.stroke(new Path2D(`M${x} ${y}${radius ? ring : `h${1.2 * unit}`}`))
    pen.globalAlpha = 1
    pen.fillText(label, x + 1.5 * unit, y)
  }
  pen.fillStyle = colours.faint
  for (const [index, line] of lines.entries()) pen.fillText(line, unit, top + plot.height + (1 + 1.3 * index) * unit)
  canvas.toBlob((blob) => save(`${name}.png`, blob))
}

export function obey(screen, message) {
  const form = screen.forms.get(message.form)
  if (!form) return
  if (message.note) toast(form, message.note)
  if (message.copy) copy(form, message.copy, message.what, message.show)
  if (message.file) save(message.file, new Blob([unbase64(message.content)]))
  if (message.photo) savePicture(form, message)
}
