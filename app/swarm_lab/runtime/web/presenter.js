// In presenter mode Esc leaves, and a clicker's keys belong to the slides around the page.

import {KINDS, make} from "./dom.js"

const CLICKER = ["PageUp", "PageDown"]
const ARROWS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"]

// Slides from the same origin get the key itself. Others get a message, and the keyboard back.
/** @param {KeyboardEvent} event */
export function passToSlides({key, code, keyCode}) {
  const press = {key, code, keyCode, which: keyCode, bubbles: true, cancelable: true}
  if (window.frameElement) parent.document.body.dispatchEvent(new KeyboardEvent("keydown", press))
  else parent.postMessage({swarmLabKey: press}, "*")
  if (CLICKER.includes(key)) parent.focus()
}

/** @param {Element} element */
function isOnScreen(element) {
  const {top, bottom} = element.getBoundingClientRect()
  return bottom > 0 && top < innerHeight
}

// An unseen item, which is there only in presenter mode.
KINDS.presenter = (item, form) => {
  const {screen} = form, gone = new AbortController()
  /** @param {KeyboardEvent} event */
  const listen = (event) => {
    const path = event.composedPath(), isPage = screen.box.classList.contains("page")
    const inside = isPage || path.includes(screen.element)
    if (event.key === "Escape") {
      const roots = [screen.overlay, ...[...screen.forms.values()].map(({root}) => root)]
      const covered = roots.some((root) => root?.querySelector("dialog") || root?.querySelector(".menu")?.clientWidth)
      if (!covered && (inside || isOnScreen(screen.element))) form.set(item.key, null)
      return
    }
    if (!inside || event.ctrlKey || event.metaKey || event.altKey) return
    const onControl = /** @type {Element} */ (path[0]).matches?.("input, select, textarea")
    const framed = isPage && parent !== window
    if (CLICKER.includes(event.key) ? framed || onControl : framed && !onControl && ARROWS.includes(event.key)) {
      event.preventDefault()
      if (framed) passToSlides(event)
    }
  }
  window.addEventListener("keydown", listen, {capture: true, signal: gone.signal})
  form.ended.addEventListener("abort", () => gone.abort())
  return {element: make("span", {hidden: true}), update() {}, remove: () => gone.abort()}
}
