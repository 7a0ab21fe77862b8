// A recorded view within a page. Far from the screen it lets go of its recording and its canvases,
// which would fill a phone's memory, and keeps only stills of its plots.

import {LOOKS} from "../../runtime/web/boxes.js"
import {Screen} from "../../runtime/web/screen.js"
import {obey} from "../../runtime/web/takeaway.js"
import {Recording} from "../../ui/web/recording.js"
import {answerLater, mapped, open} from "../../ui/web/saved.js"
import figure from "./figure.css"

/** @import {Item} from "../../runtime/web/dom.js" */

Object.assign(LOOKS, {figure})

export const talk = open

// A third pixel to the point would more than double each canvas, and nobody could see it.
if (devicePixelRatio > 2) Object.defineProperty(window, "devicePixelRatio", {value: 2})

/** @type {Record<string, string>} */
const SYMBOLS = {lam: "λ", mu: "μ", sigma: "σ", n: "N", stop: "β"}
const themes = {light: JSON.parse(document.body.dataset.colours ?? "")}
/** @type {View[]} */
const views = []
/** @type {Map<string, number>} For each group and each setting that it shares, the stop. */
const shared = new Map()

/** @param {ParentNode} root @returns {HTMLCanvasElement[]} */
function canvases(root) {
  return [...root.querySelectorAll("*")].flatMap((each) => each instanceof HTMLCanvasElement ? [each] : each.shadowRoot ? canvases(each.shadowRoot) : [])
}

export class View {
  /** @type {Recording | undefined} */
  recording
  /** @type {Promise<Recording> | undefined} */
  #loading
  /** @type {Partial<Recording>} Where she was in it. */
  #left = {}
  /** @type {Recording | undefined} */
  #preview
  /** @type {Promise<string> | undefined} */
  #text
  /** @type {Item | undefined} What is on screen. */
  box
  still = false

  /**
   * @param {HTMLElement} element @param {Item} told as `kernel.py` has it
   * @param {(address: string) => Promise<string>} fetched @param {(error: unknown) => void} complain
   */
  constructor(element, told, fetched, complain) {
    this.element = element
    this.told = told
    this.fetched = fetched
    this.complain = complain
    this.screen = new Screen(element, answerLater((request) => this.#answer(request)))
    element.prepend(this.screen.element)
    element.addEventListener("guessed", () => this.#show(undefined, this.recording ?? this.#preview))
    const link = /** @type {HTMLAnchorElement | null} */ (element.querySelector("a.onward"))
    for (const event of ["pointerdown", "focus", "click"]) {
      link?.addEventListener(event, () => { link.hash = String(new URLSearchParams(this.values)) })
    }
    views.push(this)
  }

  /** @param {string | undefined} text its preview, or all of it if it has none @param {boolean} [glance] whether its first picture is enough */
  async open(text, glance) {
    const {preview, whole, plays, stops, group} = this.told
    if (text && preview) this.#preview ??= await Recording.read(text)
    else if (text) this.#text ??= Promise.resolve(text)
    const moved = this.#left.at || Object.keys(stops).some((key) => shared.has(`${group} ${key}`))
    if (this.#preview && !moved && !this.recording) {
      this.#show(undefined, this.#preview)
      await this.painted()
    }
    // An animation is large, and so is not unpacked until she uses it.
    if (moved || !preview || !(glance || plays)) await this.#load()
    else if (!glance && !this.#loading) {
      this.#text ??= this.fetched(whole)
      this.#text.catch(() => { this.#text = undefined })
    }
    await this.painted()
  }

  async painted() {
    await Promise.all(this.screen.building)
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))
  }

  #load() {
    const load = async () => {
      const text = this.#text ?? this.fetched(this.told.whole)
      this.#text = undefined
      this.recording = Object.assign(await Recording.read(await text), this.#left)
      this.#follow()
      return this.recording
    }
    this.#loading ??= load().catch((error) => {
      this.#loading = undefined
      throw error
    })
    return this.#loading
  }

  leave() {
    if (this.recording) {
      this.recording.playing = false
      this.#show()
      const {at, frame, revealed, unfolded, served} = this.recording
      this.#left = {at, frame, revealed, unfolded, served}
      this.recording.discard()
      this.recording = this.#loading = undefined
    }
    this.#text = undefined
    if (!this.box) return
    /** @type {HTMLCanvasElement[]} */
    const spent = []
    ;[this.box] = mapped(this.box, (item, form) => {
      const drawn = ["chart", "meadow"].includes(item.kind) ? canvases(this.screen.forms.get(form)?.root ?? new DocumentFragment()) : []
      spent.push(...drawn)
      return drawn.length ? {kind: "picture", key: "still", source: drawn[0].toDataURL(), alt: item.alt ?? item.scene.alt, stale: false} : item
    })
    this.#show()
    this.still = true
    for (const canvas of spent) canvas.width = canvas.height = 0
  }

  /** The value of each setting, as a link has it. */
  get values() {
    const {values, stops} = this.told, {sliders = [], at = []} = this.recording ?? {}
    const moved = sliders.flatMap(({key}, place) => key in stops ? [[key, stops[key][at[place]]]] : [])
    return {...values, ...Object.fromEntries(moved)}
  }

  /** Go as near to a link's settings as the stops allow. Returns those that differ, as they are here. @param {URLSearchParams} asked */
  async reach(asked) {
    await this.#load().catch(this.complain)
    for (const {key, stops} of this.recording?.sliders ?? []) {
      const value = stops ? asked.get(key) : this.told.stops[key]?.indexOf(asked.get(key))
      if (asked.has(key) && value !== -1) this.recording?.move([[key, value]])
    }
    this.#show()
    const {values} = this
    // A link of ours spells out its scenario's settings, down to q0.
    const same = (/** @type {string[]} */ [key, value]) => values[key] === value || Number(values[key]) === Number(value) || (key === "scenario" && asked.has("q0"))
    return [...asked].filter((pair) => pair[0] in values && !same(pair)).map(([key]) => `${SYMBOLS[key] ?? key} = ${values[key] || "none"}`)
  }

  #follow() {
    if (!this.recording && this.box && !this.still) this.#load().catch(this.complain)
    const {recording} = this, moves = Object.keys(this.told.stops).map((key) => [key, shared.get(`${this.told.group} ${key}`)])
    const place = (/** @type {any[]} */ [key, stop]) => [key, recording?.sliders.find((each) => each.key === key)?.stops?.[stop] ?? stop]
    recording?.move(/** @type {any} */ (moves.filter(([, stop]) => stop !== undefined).map(place)))
    this.#show()
  }

  /** @param {any} request */
  async #answer({id, tick, actions = [[tick, "tick"]]}) {
    for (const [form, key, value] of actions) {
      if (key.startsWith("turn")) {
        dispatchEvent(new CustomEvent("turn", {detail: value}))
      } else if (this.recording || !tick) {
        const note = (this.recording ?? await this.#load().catch(this.complain))?.act(form, key, value)
        if (key === "pace") this.recording?.act(form, "play", true)
        if (note) obey(this.screen, {form, note})
      }
    }
    this.#show(id)
    if (tick || !this.recording) return
    const {sliders, at} = this.recording, {group, stops} = this.told
    for (const [place, {key}] of sliders.entries()) if (key in stops) shared.set(`${group} ${key}`, at[place])
    for (const other of views) if (other !== this && other.told.group === group) other.#follow()
  }

  /** @param {string} [ack] */
  #show(ack, recording = this.recording) {
    if (recording) {
      this.still = false
      recording.revealed ||= Boolean(this.element.dataset.guessed)
      const [story, grid, sliders, fixed] = recording.shown.flatMap((/** @type {Item} */ each) => mapped(each, (item, form) => recording.personal(item, form)))
      this.box = {kind: "box", key: "view", classes: ["figure"], items: [sliders, story, grid, fixed]}
    }
    if (!this.box) return
    this.screen.show({box: this.box, theme: "light", themes}, ack)
    this.element.classList.toggle("shown", true)
  }
}
