// A screen, as `runtime/screen.py` describes it, and its requests: one in flight, and behind it
// only the newest values.

import {children, make, style} from "./dom.js"
import "./form.js"
import css from "./screen.css"

/** @import {Item} from "./dom.js" */
/** @import {Form} from "./form.js" */
/** @typedef {[form: string, key: string, value: any]} Action */
/** @typedef {[reel: number, step: number] | null} Seen */
/** @typedef {{id: string, actions: Action[], seen?: [form: string, Seen][]}} Request */
/** @typedef {{box: Item, theme: string, themes: Record<string, Record<string, string>>}} State */

const MOST_ACTIONS = 20
const STALE_MS = 150
const SLOWEST_BYTES_PER_MS = 10

export class Screen extends EventTarget {
  /** @type {Map<string, Form>} */
  forms = new Map()
  /** @type {Action[]} */
  queue = []
  /** @type {Request | null} */
  flight = null
  /** @type {Set<Promise<unknown>>} Figures that are being made. */
  building = new Set()
  /** @type {Record<string, string>} */
  colours = {}
  theme = ""
  // The link to what is shown, on a page that has one.
  query = ""
  life = new AbortController()
  // Whether the state that is being shown answers the visitor.
  answering = false
  // By when even a slow network will have carried what was sent, on the clock of `Date.now`.
  deliveredBy = 0
  /** @type {ShadowRoot | undefined} Stands in for popovers, where the browser has none. */
  overlay
  #name = Math.random().toString(36).slice(2)
  #count = 0
  #greeting = false
  #staleTimer = 0

  /**
   * @param {HTMLElement | ShadowRoot} parent
   * @param {(request: Request | {tick: string, seen: Seen}) => void} send
   */
  constructor(parent, send) {
    super()
    this.send = send
    this.element = make("div", {className: "screen"})
    parent.append(this.element)
    // A button may have gone by the second half of a double click, which must not move what lay under it.
    let button = /** @type {EventTarget | undefined} */ (undefined)
    this.element.addEventListener("mousedown", (event) => {
      const pressed = event.composedPath().find((each) => each instanceof HTMLButtonElement)
      if (event.detail < 2) button = pressed
      else if (button && pressed !== button) event.preventDefault()
    }, {capture: true})
    style(/** @type {ShadowRoot} */ (parent.getRootNode()), css)
    this.draw = children(this.element, /** @type {any} */ ({screen: this, errors: {}}))
  }

  get box() {
    return /** @type {HTMLElement} */ (this.element.firstElementChild)
  }

  get busy() {
    return Boolean(this.flight || this.queue.length || this.#greeting)
  }

  // The milliseconds for which an upload may still be the reason that no answer has come.
  get sending() {
    return Math.max(this.deliveredBy - Date.now(), 0)
  }

  get pressed() {
    return [...this.forms.values()].some(({root}) => root.querySelector(":is(button, summary):active"))
  }

  get players() {
    return [...this.forms.values()].filter((form) => form.playing)
  }

  /** @param {State} state @param {string} [ack] the request that it answers */
  show({box, theme, themes}, ack) {
    this.answering = this.flight?.id === ack
    if (this.answering) {
      this.flight = null
      this.deliveredBy = 0
      clearTimeout(this.#staleTimer)
      this.element.classList.remove("behind")
      // The plots get to paint before the next value goes. A hidden tab paints nothing.
      const later = document.hidden ? setTimeout : requestAnimationFrame
      later(() => this.#next())
    }
    if (theme !== this.theme) {
      this.theme = this.element.style.colorScheme = theme
      this.colours = themes[theme]
      for (const [name, colour] of Object.entries(this.colours)) this.element.style.setProperty(`--${name}`, colour)
    }
    this.draw([box])
    this.#mark()
    this.dispatchEvent(new Event("shown"))
  }

  /** @param {Action} action @param {boolean} [only] whether it makes earlier ones needless */
  request(action, only) {
    if (only) this.queue = this.queue.filter(([form, key]) => form !== action[0] || key !== action[1])
    this.queue.push(action)
    this.#next()
  }

  /** @param {string} form @param {string} key */
  awaits(form, key) {
    return [...this.queue, ...(this.flight?.actions ?? [])].some((action) => action[0] === form && action[1] === key)
  }

  // Asks for an answer, with nothing to be done. What is in flight is taken to be lost.
  greet() {
    this.flight = null
    this.#greeting = true
    this.#next()
  }

  /** @param {Promise<unknown>} work */
  build(work) {
    this.building.add(work)
    work.finally(() => {
      this.building.delete(work)
      this.#mark()
    })
  }

  async settled() {
    while (this.busy) await new Promise((wake) => setTimeout(wake, 15))
  }

  #next() {
    if (!this.flight && this.busy) {
      this.flight = {id: `${this.#name}-${++this.#count}`, actions: this.queue.splice(0, MOST_ACTIONS)}
      this.#greeting = false
      // Until the answer comes, the plots and the headline belong to other settings.
      if (this.flight.actions.length) {
        this.flight.seen = this.players.map(({key, seen}) => [key, seen])
        clearTimeout(this.#staleTimer)
        this.#staleTimer = setTimeout(() => this.element.classList.add("behind"), STALE_MS)
      }
      this.deliveredBy = Date.now() + this.sending + JSON.stringify(this.flight).length / SLOWEST_BYTES_PER_MS
      this.send(this.flight)
    }
    this.#mark()
  }

  #mark() {
    this.element.ariaBusy = String(this.busy || this.building.size > 0)
  }
}
