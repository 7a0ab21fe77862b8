// Forms, which hold the items that show something or take input.

import "./boxes.js"
import {children, KINDS, make, style} from "./dom.js"
import css from "./form.css"

/** @import {Item} from "./dom.js" */
/** @import {Screen} from "./screen.js" */

const WORDS_MS = 125
// The style sheets of every form. Further kinds of item add theirs.
export const FORM_STYLES = [css]

export class Form {
  /** @type {Record<string, string>} */
  errors = {}
  playing = false
  /** @type {((item: Item) => void) | undefined} Hears of its clock, even while its words wait. */
  pace
  /** @type {(() => HTMLCanvasElement) | undefined} Its picture, as it is on screen. */
  photograph

  /** @param {Screen} screen @param {string} key @param {ShadowRoot} root */
  constructor(screen, key, root) {
    this.screen = screen
    this.key = key
    this.root = root
    this.ended = screen.life.signal
  }

  /** @param {string} key */
  awaits(key) {
    return this.screen.awaits(this.key, key)
  }

  tick() {
    this.screen.send({tick: this.key})
  }

  /** @param {string} key @param {any} value */
  press(key, value) {
    this.screen.request([this.key, key, value])
  }

  /** @param {string} key @param {any} value */
  set(key, value) {
    this.screen.request([this.key, key, value], true)
  }
}

KINDS.form = (item, {screen}) => {
  const element = make("div"), root = element.attachShadow({mode: "open"})
  const form = new Form(screen, item.key, root), body = make("div", {className: "items"})
  const show = children(body, form)
  style(root, ...FORM_STYLES)
  root.append(body)
  screen.forms.set(form.key, form)
  let shown = {}, theme = "", shownAt = -Infinity, later = 0
  /** @param {Item} item */
  const update = (item) => {
    const {classes, content} = item
    if (element.className !== classes.join(" ")) element.className = classes.join(" ")
    // After a refusal the content may be as it was, while the control is not.
    if (content === shown && theme === screen.theme && !(screen.answering && root.querySelector("input, select"))) return
    form.errors = content.errors
    const clock = content.items.find((/** @type {Item} */ {kind}) => kind === "clock")
    if (clock) form.pace?.(clock)
    // New words cost a layout of the page, and nobody reads them at an animation's rate.
    const wordy = !screen.answering && classes[0] !== "display" && screen.playing
    const wait = wordy ? shownAt + WORDS_MS - performance.now() : 0
    clearTimeout(later)
    if (wait > 0) {
      later = setTimeout(() => update(item), wait)
      return
    }
    [shown, theme, shownAt] = [content, screen.theme, performance.now()]
    show(content.items)
  }
  const remove = () => {
    clearTimeout(later)
    show([])
    if (screen.forms.get(form.key) === form) screen.forms.delete(form.key)
  }
  return {element, update, remove}
}
