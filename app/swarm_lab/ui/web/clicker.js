// The way through a talk: its keys, its foot and the list of its slides. The place is kept here, so
// that presses which come quicker than the answers still do one thing each.

import {icon, KINDS, make, style, write} from "../../runtime/web/dom.js"
import {FORM_STYLES} from "../../runtime/web/form.js"
import css from "./clicker.css"
import {fit, fitter} from "./fit.js"
import {toNotes} from "./notes.js"

/** @import {Item} from "../../runtime/web/dom.js" */
/** @import {Form} from "../../runtime/web/form.js" */

FORM_STYLES.push(css)

const PRINTED = "@page { size: landscape; margin: 8mm; } @media print { html, body { height: auto !important; overflow: visible !important; background: none !important; } }"
const KEYS = "PageDown and PageUp: on and back. Home and End. A number, then Enter: that slide. G: this list. B: a blank screen. F: the full screen."
const SWIPE_PX = 70

/** @param {string} label @param {string} name @param {() => void} onclick */
const iconButton = (label, name, onclick) => make("button", {className: "icon", title: label, ariaLabel: label, onclick}, icon(name))

class Clicker {
  key = ""
  slide = -1
  step = 0
  played = false
  revealed = false
  typed = ""
  printing = false

  /** @param {Item} item @param {Form} form */
  constructor(item, form) {
    this.item = item
    this.form = form
    this.screen = form.screen
    this.back = iconButton("Previous slide", "back", () => this.turn(-1))
    this.on = iconButton("Next slide", "on", () => this.turn(1))
    this.place = make("span")
    this.dots = make("span", {className: "dots"})
    this.status = make("span", {role: "status"})
    this.place.dataset.key = "place"
    const list = make("button", {className: "icon place", title: "All the slides, and the keys", onclick: () => this.list()}, this.place)
    this.blank = make("div", {className: "blank", hidden: true, onclick: () => this.darken(false)})
    this.element = make("div", {className: "group"}, this.status, this.dots, this.back, list, this.on, this.blank)
    this.keepFitting = fitter(form.ended)
    /** @type {ReturnType<typeof toNotes> | undefined} */
    this.notes = undefined
    queueMicrotask(() => this.listen())
  }

  get isPage() {
    return this.screen.box.classList.contains("page")
  }

  /** @returns {HTMLElement[]} */
  get elements() {
    return [.../** @type {any} */ (this.screen.box.shadowRoot).querySelectorAll(".slide")]
  }

  /** @returns {boolean[]} For each step of this slide, whether its verdict is held back. */
  get steps() {
    return this.item.slides[this.slide].hidden
  }

  /** @param {number} slide @param {number} step */
  arrive(slide, step) {
    const {key} = this.item.slides[slide]  // A slide keeps its key when it moves, and not when it is edited.
    if (key !== this.key || step !== this.step) this.played = this.revealed = false
    Object.assign(this, {key, slide, step})
    const count = this.item.slides.length, last = this.steps.length - 1
    write(this.place, `${slide + 1} / ${count}`)
    write(this.dots, last ? this.steps.map((_, at) => at <= step ? "●" : "○").join("") : "")
    this.disable(this.back, !slide && !step)
    this.disable(this.on, slide === count - 1 && step === last)
    this.back.title = this.back.ariaLabel = step ? "Previous step" : "Previous slide"
    this.on.title = this.on.ariaLabel = step < last ? "Next step" : "Next slide"
    this.notes?.tell()
  }

  // The focus would be lost with a slide that goes, or with an arrow that is disabled.
  keepFocus() {
    if (this.screen.element.matches(":focus-within")) this.screen.element.focus({preventScroll: true})
  }

  /** @param {HTMLButtonElement} arrow @param {boolean} disabled */
  disable(arrow, disabled) {
    if (disabled && arrow.matches(":focus")) this.keepFocus()
    arrow.disabled = disabled
  }

  /** @param {number} slide */
  go(slide, step = 0) {
    if (!this.item.slides[slide]) return
    this.form.set("go", [slide, step])
    this.arrive(slide, step)
  }

  /** @param {boolean} dark */
  darken(dark) {
    this.blank.hidden = !dark
    this.notes?.tell()
  }

  /** @param {number} by */
  turn(by) {
    const step = this.step + by, next = this.item.slides[this.slide + by]
    if (step in this.steps) this.go(this.slide, step)
    else if (next) this.go(this.slide + by, by < 0 ? next.hidden.length - 1 : 0)
  }

  // An answer is revealed only at the last step, which is the one that the question is about.
  forward() {
    if (this.item.slides[this.slide].plays && !this.played) {
      this.played = true
      this.form.press("play", true)
    } else if (this.step === this.steps.length - 1 && this.steps[this.step] && !this.revealed) {
      this.revealed = true
      this.form.press("reveal", null)
    } else this.turn(1)
  }

  /** What a key does, if anything. @param {string} key @returns {(() => unknown) | undefined} */
  action(key) {
    const typed = this.typed
    this.typed = /^\d$/.test(key) ? (typed + key).slice(-3) : ""
    write(this.status, this.typed && `To slide ${this.typed}: press Enter`)
    if (this.typed) return () => {}
    if (typed && key === "Enter") return () => this.go(Math.min(Number(typed), this.item.slides.length) - 1)
    if (!this.blank.hidden) return () => this.darken(false)
    if (["PageDown", "ArrowRight", "ArrowDown", " "].includes(key)) return () => this.forward()
    if (["PageUp", "ArrowLeft", "ArrowUp"].includes(key)) return () => this.turn(-1)
    if (key === "Home" || key === "End") return () => this.go(key === "Home" ? 0 : this.item.slides.length - 1)
    if (/^[b.]$/i.test(key)) return () => this.darken(true)
    if (/^g$/i.test(key)) return () => this.list()
    if (/^s$/i.test(key)) return this.notes?.open
    if (/^f$/i.test(key) && document.fullscreenEnabled && this.isPage) {
      return () => document.fullscreenElement ? document.exitFullscreen() : document.documentElement.requestFullscreen()
    }
  }

  /** @param {KeyboardEvent} event */
  hear(event) {
    const path = event.composedPath(), {key} = event, target = /** @type {Element} */ (path[0])
    if (!(this.isPage || path.includes(this.screen.element)) || event.altKey || key === "Shift" || this.form.root.querySelector("dialog")) return
    // A control keeps the keys that it has a use for, but a clicker's are always the talk's.
    const own = target.matches?.("input[type=text], select") ? /^(?!Page)/
      : target.matches?.("input") ? /^(Arrow|Home|End)/
      : target.matches?.("button, summary, a") && !this.typed ? /^( |Enter)$/ : /^$/
    const printing = key === "p" && this.isPage && this.item.undrawn ? () => this.print() : undefined
    const action = event.ctrlKey || event.metaKey ? printing : own.test(key) && this.blank.hidden ? undefined : this.action(key)
    if (!action) return
    event.preventDefault()
    event.stopPropagation()
    action()
  }

  listen() {
    const {screen, form: {ended: signal}} = this, options = {capture: true, signal}
    window.addEventListener("keydown", (event) => this.hear(event), options)
    screen.element.addEventListener("click", (event) => {
      const keys = event.composedPath().map((each) => /** @type {HTMLElement} */ (each).dataset?.key)
      this.played ||= keys.includes("play")
      this.revealed ||= keys.includes("reveal")
    }, options)
    let touch = /** @type {Touch | undefined} */ (undefined)
    screen.element.addEventListener("touchstart", (event) => {
      const free = !event.composedPath().some((each) => each instanceof Element && each.matches("input, .plot, dialog, math, pre, table"))
      touch = free && event.touches.length === 1 && visualViewport?.scale === 1 ? event.touches[0] : undefined
    }, {passive: true, signal})
    screen.element.addEventListener("touchend", ({changedTouches: [end]}) => {
      const across = touch ? touch.clientX - end.clientX : 0
      if (touch && Math.abs(across) > Math.max(SWIPE_PX, 2 * Math.abs(touch.clientY - end.clientY))) this.turn(Math.sign(across))
    }, {passive: true, signal})
    const fitThisOne = () => this.keepFitting(this.elements[this.item.at[0]])
    screen.addEventListener("shown", fitThisOne)
    fitThisOne()
    // In a notebook the keys are the talk's while it has the focus, which a click gives it.
    if (!this.isPage) return screen.element.setAttribute("tabindex", "0")
    style(document, PRINTED)
    matchMedia("print").addEventListener("change", ({matches}) => {
      if (matches && this.item.undrawn) this.form.press("handout", null)
      for (const slide of this.elements) fit(slide)
    }, {signal})
    if (this.item.live) this.notes = toNotes(() => [this.slide, this.step, Number(!this.blank.hidden)], (key) => this.action(key)?.(), signal)
  }

  // A browser prints what is there at once, so the pictures must be fetched first.
  print() {
    this.printing = true
    if (this.item.live) this.form.press("handout", null)
    else this.update(this.item)
  }

  list() {
    const dialog = make("dialog", {className: "slides", ariaLabel: "All the slides", onclose: () => dialog.remove()})
    /** @param {string} label @param {() => unknown} act */
    const button = (label, act) => make("button", {onclick: () => { dialog.close(); dialog.remove(); act() }}, label)
    const entries = this.item.slides.map((/** @type {Item} */ {title}, /** @type {number} */ at) => {
      const entry = button(title || "No heading", () => this.go(at))
      entry.autofocus = at === this.slide
      return make("li", {ariaCurrent: at === this.slide ? "true" : null}, entry)
    })
    const remarks = this.item.slides.flatMap((/** @type {Item} */ slide) => slide.remarks.map((/** @type {string} */ remark) => make("small", {}, remark)))
    const leftOut = remarks.length ? make("details", {}, make("summary", {}, "What was left out"), ...remarks) : ""
    const licence = /** @type {HTMLDetailsElement | null} */ (document.getElementById("licence"))
    dialog.append(make("ol", {}, ...entries), leftOut, make("p", {}, KEYS, this.notes ? " S: your notes." : ""), make("div", {className: "group"},
      this.isPage ? button("Print a handout", () => this.print()) : "",
      licence ? button("Plots by Bokeh: its licence", () => { licence.open = true }) : "",
      button("Close", () => {})))
    dialog.addEventListener("click", (/** @type {MouseEvent} */ {target, offsetX, offsetY}) => {
      const outside = Math.min(offsetX, offsetY, dialog.offsetWidth - offsetX, dialog.offsetHeight - offsetY) < 0
      if (target === dialog && outside) dialog.close()
    })
    this.form.root.appendChild(dialog).showModal()
  }

  /** @param {Item} item */
  update(item) {
    const {form} = this, [slide, step] = item.at
    if (slide !== this.item.at[0]) this.keepFocus()
    this.item = item
    if (!form.awaits("go") || !item.slides[this.slide]) this.arrive(slide, step)
    if (!this.printing) return
    write(this.status, item.undrawn ? `Drawing the handout: ${item.undrawn} to go` : "")
    this.printing = Boolean(item.undrawn)
    if (!this.printing) setTimeout(print, 200)  // The pictures are decoded meanwhile.
  }
}

KINDS.clicker = (item, form) => {
  const clicker = new Clicker(item, form)
  return {element: clicker.element, update: (item) => clicker.update(item)}
}
