// Forms, which hold the items that show something or take input.

import "./boxes.js"
import {children, HAS_POPOVERS, KINDS, make, style} from "./dom.js"
import css from "./form.css"

/** @import {Item} from "./dom.js" */
/** @import {Screen, Seen} from "./screen.js" */

const WORDS_MS = 125
const PRESS_MS = 30
// The style sheets of every form. Further kinds of item add theirs.
export const FORM_STYLES = [css]

export class Form {
  /** @type {Record<string, string>} */
  errors = {}
  playing = false
  // Whether its clock gets frames in bundles, and so new words only now and then.
  bundled = false
  /** @type {Seen} Of the frames that its clock has been sent ahead, the one that is on screen. */
  seen = null
  /** @type {(() => void) | undefined} Shows the frame that a clock has come to. */
  turn
  /** @type {((item: Item) => void) | undefined} Hears of its clock, even while its words wait. */
  pace
  /** @type {(() => HTMLCanvasElement | Promise<HTMLCanvasElement>) | undefined} Its picture, as it is on screen. */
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

  /**
   * Puts a popover over the page, or takes it away. A browser that has none gets it outside the
   * cards, which would cut it off.
   * @param {HTMLElement} element @param {boolean} shown
   */
  float(element, shown) {
    if (!shown) return element.remove()
    if (element.isConnected) return
    if (HAS_POPOVERS) return this.root.appendChild(element).showPopover()
    const {screen} = this, overlay = screen.overlay ?? screen.element.appendChild(make("div")).attachShadow({mode: "open"})
    if (!screen.overlay) style(overlay, css)
    screen.overlay = overlay
    overlay.append(element)
  }

  tick() {
    this.screen.send({tick: this.key, seen: this.seen})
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

/**
 * An item as it is in the frame on screen, if that is one of those `ahead` of it.
 * @param {Item} item @param {Screen} screen
 */
function playedTo(item, screen) {
  if (!item.ahead) return item
  const step = screen.players.find(({seen}) => seen?.[0] === item.reel)?.seen?.[1]
  const changes = item.ahead.find((/** @type {[number]} */ [at]) => at === step)?.[1]
  if (!changes) return item
  const layers = {...item.layers}
  for (const name in changes.layers) layers[name] = {...layers[name], ...changes.layers[name]}
  return {...item, ...changes, layers}
}

KINDS.form = (item, {screen}) => {
  const element = make("div"), root = element.attachShadow({mode: "open"})
  const form = new Form(screen, item.key, root), body = make("div", {className: "items"})
  const show = children(body, form)
  style(root, ...FORM_STYLES)
  root.append(body)
  screen.forms.set(form.key, form)
  let shown = {items: []}, theme = "", shownAt = -Infinity, later = 0
  /** @param {Item} item */
  const update = (item) => {
    const {classes, content} = item
    if (element.className !== classes.join(" ")) element.className = classes.join(" ")
    // After a refusal the content may be as it was, while the control is not.
    if (content === shown && theme === screen.theme && !(screen.answering && root.querySelector("input, select"))) return
    const clock = content.items.find((/** @type {Item} */ {kind}) => kind === "clock")
    if (clock) form.pace?.(clock)
    // New words cost a layout of the page, and nobody reads them at an animation's rate.
    const wordy = !screen.answering && classes[0] !== "display" && screen.players.some(({bundled}) => !bundled)
    // A press commits what was typed. A refusal that came or went now would move the button from under it.
    const pressed = JSON.stringify(content.errors) !== JSON.stringify(form.errors) && screen.pressed
    const wait = pressed ? PRESS_MS : wordy ? shownAt + WORDS_MS - performance.now() : 0
    clearTimeout(later)
    if (wait > 0) {
      later = setTimeout(() => update(item), wait)
      return
    }
    [shown, theme, shownAt] = [content, screen.theme, performance.now()]
    form.errors = content.errors
    show(content.items.map((/** @type {Item} */ each) => playedTo(each, screen)))
  }
  form.turn = () => {
    if (shown.items.some(({ahead}) => ahead)) show(shown.items.map((each) => playedTo(each, screen)))
  }
  const remove = () => {
    clearTimeout(later)
    show([])
    if (screen.forms.get(form.key) === form) screen.forms.delete(form.key)
  }
  return {element, update, remove}
}
