// Building blocks. Text only ever enters the page as text, never as markup.

const ICONS = {
  about: "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18M12 11v5.5M12 7.5v.1",
  close: "M6 6l12 12M18 6L6 18",
  expand: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
  save: "M12 4v11M7 10l5 5 5-5M5 20h14",
  theme: "M20 14.5A8.5 8.5 0 1 1 9.5 4a7 7 0 0 0 10.5 10.5z",
}

// Each kind of item is a function (item, form) => {element, update(item, error)}.
const KINDS = {}

function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

function icon(name) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag))
  svg.setAttribute("viewBox", "0 0 24 24")
  svg.setAttribute("aria-hidden", "true")
  path.setAttribute("d", ICONS[name])
  svg.append(path)
  return svg
}

function write(element, text) {
  if (element.textContent !== text) element.textContent = text
}

// Keeps `parent` in step with a list of items. Elements are reused, so focus and drags survive.
function children(parent, form) {
  let made = new Map()
  return (items) => {
    const old = made
    made = new Map(items.map((item) => [item.key, old.get(item.key) ?? KINDS[item.kind](item, form)]))
    for (const [key, {element}] of old) if (!made.has(key)) element.remove()
    items.forEach((item, index) => {
      const {element, update} = made.get(item.key)
      if (parent.children[index] !== element) {
        element.dataset.key = item.key
        parent.insertBefore(element, parent.children[index] ?? null)
      }
      update(item, form.errors[item.key] ?? "")
    })
  }
}
