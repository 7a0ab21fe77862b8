// Building blocks. Text only ever enters the page as text, never as markup.

const ICONS = {
  about: "M12 3a9 9 0 1 0 0 18a9 9 0 0 0 0-18M12 11v5.5M12 7.5v.1",
  back: "M15 5l-7 7 7 7",
  on: "M9 5l7 7-7 7",
  close: "M6 6l12 12M18 6L6 18",
  expand: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
  save: "M12 4v11M7 10l5 5 5-5M5 20h14",
  theme: "M20 14.5A8.5 8.5 0 1 1 9.5 4a7 7 0 0 0 10.5 10.5z",
}

/** @import {Form} from "./form.js" */
/** @typedef {Record<string, any>} Item */
/** @typedef {{element: HTMLElement, update(item: Item, error: string): unknown, remove?: () => unknown}} Drawn */

/** @type {Record<string, (item: Item, form: Form) => Drawn>} What draws each kind of item. */
export const KINDS = {}
export const HAS_POPOVERS = "showPopover" in HTMLElement.prototype
/** @type {Map<string, CSSStyleSheet>} */
const sheets = new Map()

/** @param {Document | ShadowRoot} root @param {...string} styles */
export function style(root, ...styles) {
  root.adoptedStyleSheets = [...root.adoptedStyleSheets, ...styles.map((css) => {
    const sheet = sheets.get(css) ?? new CSSStyleSheet()
    if (!sheets.has(css)) sheet.replaceSync(css)
    sheets.set(css, sheet)
    return sheet
  })]
}

export function make(tag, properties = {}, ...children) {
  const element = Object.assign(document.createElement(tag), properties)
  element.append(...children)
  return element
}

export function icon(name) {
  const [svg, path] = ["svg", "path"].map((tag) => document.createElementNS("http://www.w3.org/2000/svg", tag))
  svg.setAttribute("viewBox", "0 0 24 24")
  svg.setAttribute("aria-hidden", "true")
  path.setAttribute("d", ICONS[name])
  svg.append(path)
  return svg
}

export function write(element, text) {
  if (element.textContent !== text) element.textContent = text
}

// Keeps `parent` in step with a list of items. Elements are reused, so focus and drags survive.
export function children(parent, form) {
  let made = new Map()
  return (items) => {
    const old = made
    made = new Map(items.map((item) => [item.key, old.get(item.key) ?? KINDS[item.kind](item, form)]))
    for (const [key, {element, remove}] of old) {
      if (made.has(key)) continue
      element.remove()
      remove?.()
    }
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
