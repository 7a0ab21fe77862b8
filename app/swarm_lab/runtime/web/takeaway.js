// Saving files and copying text.

function toast(form, text) {
  const note = make("div", {className: "toast", popover: "manual", role: "status", textContent: text})
  form.root.append(note)
  note.showPopover()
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

async function copyLink(form, query, caveat) {
  await settled()  // The link must hold a value that was typed just before the click.
  copy(form, location.origin + location.pathname + query(), "Link", false, caveat)
}

function findCanvas(view) {
  return view.shadow_el.querySelector("canvas") ?? view.child_views?.map(findCanvas).find(Boolean)
}

// The plot as it is on screen, zoom and theme included, under its title and legends.
function savePicture(form, name, sites) {
  const card = form.view.parent
  const plot = findPlot(card)?.export("png", true).canvas ?? card.child_views.map(findCanvas).find(Boolean)
  if (!plot) return toast(form, "There is no picture here to save")
  const style = getComputedStyle(form.root)
  const resolve = (colour) => colour.replace(/var\((.*)\)/, (_, name) => style.getPropertyValue(name))
  const unit = Math.round(parseFloat(style.fontSize) * devicePixelRatio)
  const width = Math.max(plot.width, 36 * unit) + 2 * unit
  const legends = [form.root.querySelector(".legend").children].map((entries) =>
    [...entries].map(({firstChild: mark, textContent}) => [mark.className, textContent, mark.style.getPropertyValue("--mark")]))
  const named = sites.map(([mark, label, colour, detail]) => [mark, detail ? `${label}, ${detail}` : label, colour])
  const perRow = Math.floor(width / unit / 11)
  const siteRows = Array.from({length: Math.ceil(named.length / perRow)}, (_, row) => named.slice(row * perRow, (row + 1) * perRow))
  const rows = [...legends, ...siteRows].filter((row) => row.length)
  const top = (3 + 1.5 * rows.length) * unit
  const canvas = make("canvas", {width, height: top + plot.height + unit})
  const pen = canvas.getContext("2d")
  pen.fillStyle = resolve("var(--card)")
  pen.fillRect(0, 0, canvas.width, canvas.height)
  pen.drawImage(plot, (width - plot.width) / 2, top)
  const text = (words, x, y, font) => {
    Object.assign(pen, {font: `${font}px Helvetica, Arial, sans-serif`, textBaseline: "middle", fillStyle: resolve("var(--ink)")})
    pen.fillText(words, x, y)
    return pen.measureText(words).width
  }
  const options = [...form.root.querySelectorAll("option:checked")].map((option) => option.text)
  text([form.root.querySelector("h2").textContent, ...options].join(": "), unit, 1.4 * unit, `bold ${1.1 * unit}`)
  rows.forEach((row, index) => {
    let x = unit
    const y = (3 + 1.5 * index) * unit
    for (const [mark, label, colour] of row) {
      const thickness = {line: 0.22, thin: 0.1, dashed: 0.14, dots: 0.4, rings: 0.12}[mark] ?? 0.8
      const dashes = {dashed: [0.35, 0.2], dots: [0.4, 0.4]}[mark] ?? []
      const colours = colour.split(",").map(resolve)
      pen.strokeStyle = pen.createLinearGradient(x, y, x + 1.2 * unit, y)
      colours.forEach((each, i) => pen.strokeStyle.addColorStop(i / Math.max(colours.length - 1, 1), each))
      Object.assign(pen, {lineWidth: thickness * unit, globalAlpha: mark === "shade" ? 0.35 : 1})
      pen.setLineDash(dashes.map((length) => length * unit))
      const ring = `m${0.35 * unit} 0a${unit / 4} ${unit / 4} 0 1 0 0 -0.01`
      pen.stroke(new Path2D(`M${x} ${y}${mark === "rings" ? ring : `h${1.2 * unit}`}`))
      pen.globalAlpha = 1
      x += 2.3 * unit + text(label, x + 1.5 * unit, y, 0.9 * unit)
    }
  })
  canvas.toBlob((blob) => save(`${name}.png`, blob))
}

function obey(form, message) {
  if (message.note) toast(form, message.note)
  if (message.copy) copy(form, message.copy, message.what, message.show)
  if (message.file) save(message.file, new Blob([Uint8Array.from(atob(message.content), (c) => c.charCodeAt(0))]))
}
