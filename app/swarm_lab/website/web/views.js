// A recorded view within a page. Far from the screen it keeps its picture, and lets its recording go.

import {LOOKS} from "../../runtime/web/boxes.js"
import {Screen} from "../../runtime/web/screen.js"
import {obey} from "../../runtime/web/takeaway.js"
import {Recording} from "../../ui/web/recording.js"
import {answerLater, mapped, open} from "../../ui/web/saved.js"
import figure from "./figure.css"

/** @import {Item} from "../../runtime/web/dom.js" */

Object.assign(LOOKS, {figure})

export const talk = open

const themes = {light: JSON.parse(document.body.dataset.colours ?? "")}
/** @type {View[]} */
const views = []
/** @type {Map<string, number>} For each group and each setting that it shares, the stop. */
const shared = new Map()

export class View {
  /** @type {Recording | undefined} */
  recording
  /** @type {Promise<Recording> | undefined} */
  #loading
  /** @type {Partial<Recording>} Where she was in it. */
  #left = {}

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
    element.addEventListener("guessed", () => this.#show())
    views.push(this)
  }

  /** @param {string | undefined} text its preview, or all of it if it has none @param {boolean} [glance] */
  async open(text, glance) {
    if (text && !this.told.preview) await this.#load(text)
    else if (text && !this.screen.box) this.#show(undefined, await Recording.read(text))
    if (!glance || this.#isBehind) await this.#load()
    await Promise.all(this.screen.building)
  }

  get #isBehind() {
    return Object.keys(this.told.stops).some((key) => shared.has(`${this.told.group} ${key}`))
  }

  /** @param {string} [text] */
  #load(text) {
    const load = async () => {
      this.recording = Object.assign(await Recording.read(text ?? await this.fetched(this.told.whole)), this.#left)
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
    if (!this.recording) return
    this.recording.playing = false
    this.#show()
    const {at, frame, revealed, unfolded, served} = this.recording
    this.#left = {at, frame, revealed, unfolded, served}
    this.recording = this.#loading = undefined
  }

  /** The value of each setting, as a link has it. */
  get values() {
    const {values, stops} = this.told, {sliders = [], at = []} = this.recording ?? {}
    const moved = sliders.flatMap(({key}, place) => key in stops ? [[key, stops[key][at[place]]]] : [])
    return {...values, ...Object.fromEntries(moved)}
  }

  /** Go as near to a link's settings as the stops allow. Returns whether it is there. @param {URLSearchParams} asked */
  reach(asked) {
    for (const {key, stops} of this.recording?.sliders ?? []) {
      const value = stops ? asked.get(key) : this.told.stops[key]?.indexOf(asked.get(key))
      if (asked.has(key) && value !== -1) this.recording?.move([[key, value]])
    }
    this.#show()
    const {values} = this
    return [...asked].every(([key, value]) => !(key in values) || values[key] === value || Number(values[key]) === Number(value) || (key === "scenario" && asked.has("seed")))
  }

  #follow() {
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
      recording.revealed ||= Boolean(this.element.dataset.guessed)
      const [story, grid, sliders, fixed] = recording.shown.flatMap((/** @type {Item} */ each) => mapped(each, (item, form) => recording.personal(item, form)))
      this.box = {kind: "box", key: "view", classes: ["figure"], items: [sliders, story, grid, fixed]}
    }
    if (!this.box) return
    this.screen.show({box: this.box, theme: "light", themes}, ack)
    this.element.classList.add("shown")
    const link = this.element.querySelector("a.onward")
    if (link && recording && !recording.playing) link.setAttribute("href", `${link.getAttribute("href")?.split("#")[0]}#${new URLSearchParams(this.values)}`)
  }
}
