// Makes a slide's words as large as they can be while all of them are in sight.

import {make} from "../../runtime/web/dom.js"

// Sizes of type, in hundredths of the screen's height. 1/28 of it is read from the back row, and 1/42 just so.
const LARGE = {plain: [5.4, 4.8, 4.2, 3.9, 3.6], other: [4.2, 3.9, 3.6]}
const SMALL = [3.3, 3, 2.7, 2.4]
const HEADINGS = [6, 5.4, 4.8, 4.2, 3.6]
const PICTURES = [76, 68, 60, 52, 44, 36, 28, 20]
const WIDE = "math, pre, table"
const TOO_MUCH = "This slide has more than fits, so its words scroll: shorten it, or split it."

/** @param {Element} part @param {string} selector @returns {HTMLElement[]} */
const within = (part, selector) => [.../** @type {any} */ (part.shadowRoot).querySelectorAll(selector)]

/** Shrinks what cannot wrap to the width that it has. @param {HTMLElement[]} wide @param {number} least pixels */
function narrow(wide, least) {
  for (const each of wide) each.style.fontSize = ""
  return wide.map((each) => {
    let holder = /** @type {HTMLElement} */ (each.parentElement)
    while (!holder.clientWidth && holder.parentElement) holder = holder.parentElement
    const ratio = holder.clientWidth / Math.max(each.getBoundingClientRect().width, each.scrollWidth)
    const size = 0.98 * ratio * parseFloat(getComputedStyle(each).fontSize)
    if (ratio < 0.997) each.style.fontSize = `${Math.max(size, least)}px`
    return ratio >= 0.997 || size >= least
  }).every(Boolean)
}

/** @param {HTMLElement} slide */
export function fit(slide) {
  const [heading] = within(slide, ".heading"), [words] = within(slide, ".words"), unit = slide.clientHeight / 100
  if (!words || !unit) return
  const set = (/** @type {string} */ name, /** @type {number} */ size) => slide.style.setProperty(name, `${size * unit}px`)
  const wide = within(words, WIDE), [title] = within(heading, "h1")
  within(heading, ".too-much")[0]?.remove()
  slide.style.cssText = slide.dataset.layout = ""
  if (slide.clientWidth < slide.clientHeight) return void narrow([...within(heading, WIDE), ...wide], 5)  // A phone scrolls, and zooms.

  const opening = slide.classList.contains("titled")
  for (const size of opening ? [9, 7.5, ...HEADINGS] : HEADINGS) {
    set("--heading", size)
    if (!title || title.clientHeight < (size > 5 && !opening ? 1.5 : 2.5) * 1.12 * size * unit) break
  }
  narrow(within(heading, WIDE), 2.4 * unit)
  const plain = slide.classList.contains("plain"), layouts = plain ? [""] : ["beside", "wider", "above"]
  const pictures = within(words, "img").length ? PICTURES : [0]
  const inSight = () => [words, ...within(slide, ".player")].every((each) => each.scrollHeight <= each.clientHeight + 1 && each.scrollWidth <= each.clientWidth + 1)
  /** @param {string} layout @param {number} size @param {number} least @param {number[]} heights */
  const fits = (layout, size, least, heights) => {
    slide.dataset.layout = layout
    set("--prose", size)
    return narrow(wide, least * unit) && heights.some((height) => {
      set("--picture", height)
      return inSight()
    })
  }
  // A picture keeps a good size at the cost of the largest type, and an equation shrinks before the words do.
  for (const [least, heights] of /** @type {[number, number[]][]} */ ([[3.6, pictures.slice(0, 4)], [3.6, pictures], [2.4, pictures]])) {
    if (layouts.some((layout) => LARGE[plain ? "plain" : "other"].some((size) => fits(layout, size, least, heights)))) return
  }
  if (SMALL.some((size) => layouts.some((layout) => fits(layout, size, 2.4, pictures)))) return
  slide.dataset.layout = layouts[narrow(wide, 2.4 * unit) ? 1 : 2] ?? ""
  heading.shadowRoot?.append(make("p", {className: "too-much", role: "alert"}, TOO_MUCH))
}

/** Returns what says which slide is to be kept fitting. @param {AbortSignal} ended */
export function fitter(ended) {
  /** @type {HTMLElement | undefined} */
  let slide
  /** @type {Element[]} */
  let watched = []
  let due = 0
  const observer = new ResizeObserver(() => {
    cancelAnimationFrame(due)
    due = requestAnimationFrame(() => slide && fit(slide))
  })
  document.fonts.addEventListener("loadingdone", () => slide && fit(slide), {signal: ended})
  ended.addEventListener("abort", () => observer.disconnect())
  return (/** @type {HTMLElement} */ shown) => {
    const parts = [shown, ...within(shown, ":is(.heading, .words, .sliders, .player)").flatMap((part) => within(part, ".items"))]
    if (parts.length === watched.length && parts.every((part, at) => part === watched[at])) return
    [slide, watched] = [shown, parts]
    observer.disconnect()
    for (const part of parts) observer.observe(part)
    fit(shown)
  }
}
