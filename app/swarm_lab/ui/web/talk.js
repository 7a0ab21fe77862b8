// A slide's words, and the keys that lead through a talk.

import {maths} from "../../runtime/web/about.js"
import {KINDS, make} from "../../runtime/web/dom.js"
import {FORM_STYLES} from "../../runtime/web/form.js"
import css from "./talk.css"

FORM_STYLES.push(css)

const TAGS = /^(p|h1|h3|ul|ol|li|em|strong|s|code|pre|blockquote|br|hr|a|img|table|thead|tbody|tr|th|td)$/
/** @type {Record<string, string>} */
const CLICKER = {PageDown: "forward", PageUp: "back"}
/** @type {Record<string, string>} These belong to a control while it has the focus. */
const KEYBOARD = {ArrowRight: "forward", ArrowDown: "forward", " ": "forward", ArrowLeft: "back", ArrowUp: "back"}
const PHONE = matchMedia("(max-width: 560px)")

/** A node of `talk/prose.py`. @param {any} node @returns {(Node | string)[]} */
function built(node) {
  if (typeof node === "string") return [node]
  const [tag, {markup, block, src, alt, href, start}, inner] = node
  if (tag === "math") {
    const parts = maths(markup)
    for (const part of parts) if (part instanceof Element) part.setAttribute("display", block ? "block" : "inline")
    return parts
  }
  if (tag === "img") return src.startsWith("data:image/") ? [make("img", {src, alt})] : []
  const more = href ? {href, target: "_blank", rel: "noopener noreferrer"} : start ? {start} : {}
  return [make(TAGS.test(tag) ? tag : "span", {dir: /^(p|h1|h3|ul|ol)$/.test(tag) ? "auto" : "", ...more}, ...inner.flatMap(built))]
}

KINDS.prose = () => {
  const element = make("div", {className: "prose"})
  /** @type {unknown} */
  let shown
  return {
    element,
    update({tree}) {
      if (tree !== shown) element.replaceChildren(...tree.flatMap(built))
      shown = tree
    },
  }
}

/** The first match in or under an element's shadow. @param {Element | undefined} host @param {string} selector @returns {HTMLElement | undefined} */
function within(host, selector) {
  for (const each of host?.shadowRoot?.querySelectorAll("*") ?? []) {
    const found = each.matches(selector) ? /** @type {HTMLElement} */ (each) : within(each, selector)
    if (found) return found
  }
}

// An unseen item. On a phone, the slide that is in sight is the present one.
KINDS.clicker = (item, form) => {
  const {screen} = form, options = {capture: true, signal: form.ended}
  const slides = () => [...screen.box.shadowRoot?.querySelectorAll(".slide") ?? []]
  let current = item.current, scrolled = current, played = false
  const play = () => within(slides()[current], "[data-key=play] button")
  /** @param {number} index */
  const reach = (index) => {
    if (!PHONE.matches || index < 0 || index === scrolled) return
    scrolled = index
    form.set("go", index)
  }
  // In a notebook the keys are the talk's while it has the focus, which a click gives it.
  const inline = () => !screen.box.classList.contains("page")
  queueMicrotask(() => inline() && screen.element.setAttribute("tabindex", "0"))
  window.addEventListener("keydown", (event) => {
    const path = event.composedPath(), target = /** @type {Element} */ (path[0])
    const inside = !inline() || path.includes(screen.element)
    if (!inside || event.ctrlKey || event.metaKey || event.altKey) return
    const taken = target.matches?.(event.key === " " ? "input, select, button, summary, a" : "input, select")
    const action = CLICKER[event.key] ?? (taken || PHONE.matches ? undefined : KEYBOARD[event.key])
    if (!action) return
    event.preventDefault()
    event.stopPropagation()
    const unplayed = action === "forward" && !played && play()
    if (unplayed) unplayed.click()
    else form.press(action, null)
  }, options)
  screen.element.addEventListener("click", (event) => {
    const button = play()
    if (button && event.composedPath().includes(button)) played = true
  }, options)
  window.addEventListener("scroll", () => {
    const all = slides(), atEnd = scrollY + innerHeight > document.documentElement.scrollHeight - 4
    reach(atEnd ? all.length - 1 : all.findLastIndex((slide) => slide.getBoundingClientRect().top < innerHeight / 2))
  }, {passive: true, signal: form.ended})
  screen.element.addEventListener("pointerdown", (event) => reach(slides().findIndex((slide) => event.composedPath().includes(slide))), options)
  const scrollThere = () => requestAnimationFrame(() => PHONE.matches && slides()[current]?.scrollIntoView())
  if (current) scrollThere()
  return {
    element: make("span", {hidden: true}),
    update(item) {
      if (item.current !== current && item.current !== scrolled && !form.awaits("go")) {
        scrolled = item.current
        scrollThere()
      }
      // The focus would be lost with the slide that has it.
      if (item.current !== current && screen.element.matches(":focus-within")) screen.element.focus({preventScroll: true})
      played &&= item.current === current
      current = item.current
    },
  }
}
