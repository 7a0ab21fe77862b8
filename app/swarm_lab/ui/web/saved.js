// The script of a saved page. It answers the screen's requests from recordings, as Python would.

import {Screen} from "../../runtime/web/screen.js"
import {obey} from "../../runtime/web/takeaway.js"
import "./kinds.js"
import {Recording, run} from "./recording.js"

/** @import {Item} from "../../runtime/web/dom.js" */
/** @typedef {(stored: string) => Promise<string>} Fetch A website stores the address of each text. */

/**
 * An item with `change` applied to it and to all within it.
 * @param {Item} item @param {(item: Item, form: string) => Item | undefined} change @returns {Item[]}
 */
export function mapped(item, change, form = "") {
  /** @param {Item[]} items @param {string} owner */
  const within = (items, owner) => items.flatMap((each) => mapped(each, change, owner))
  if (item.kind === "form") return [{...item, content: {...item.content, items: within(item.content.items, item.key)}}]
  const changed = change(item, form)
  return !changed ? [] : [changed.items ? {...changed, items: within(changed.items, form)} : changed]
}

/**
 * A tick comes just before a painting. Answered at once, it would replace the unpainted frame.
 * @param {(request: object) => unknown} answer @returns {(request: object) => void}
 */
export function answerLater(answer) {
  return (request) => "tick" in request ? setTimeout(() => answer(request)) : queueMicrotask(() => answer(request))
}

class SavedPage {
  /** @type {Map<string, Recording>} By the key of its slide. */
  recordings = new Map()
  /** @type {Map<string, Promise<void>>} */
  #asked = new Map()
  /** @type {Map<string, Item>} Each slide as it was last shown. */
  #drawn = new Map()

  /** @param {[any, Record<string, unknown>]} whole @param {Record<string, string>} stored @param {Promise<unknown>} ready once Bokeh is loaded @param {Fetch} fetched */
  constructor([shell, printed], stored, ready, fetched) {
    this.fetched = fetched
    this.shell = shell
    this.printed = printed
    this.ready = ready
    this.stored = stored
    /** @type {Item[]} */
    this.slides = shell.box.items.filter((/** @type {Item} */ {kind}) => kind === "box")
    this.theme = shell.theme === "dark" || matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"
    const [current, step] = this.#inAddress()
    this.current = current
    this.step = step
    this.screen = new Screen(document.body, answerLater((request) => this.answer(request)))
    window.addEventListener("hashchange", () => this.screen.request(["", "go", this.#inAddress()]))
  }

  #inAddress() {
    const [slide, step] = location.hash.slice(1).split(".").map(Number)
    const within = (/** @type {number} */ number, /** @type {number} */ count) => Math.min(Math.max(number || 1, 1), count) - 1 | 0
    const at = within(slide, this.slides.length)
    const listed = this.shell.box.items.at(-1).content?.items.find((/** @type {Item} */ {slides}) => slides)?.slides
    return [at, within(step, listed?.[at].hidden.length ?? 1)]
  }

  get recording() {
    return this.recordings.get(this.slides[this.current].key)
  }

  /** Unpack a slide's recording, once. @param {number} index */
  async load(index) {
    const key = this.slides[index]?.key
    if (!this.stored[key]) return
    const unpack = async () => {
      const [text] = await Promise.all([this.fetched(this.stored[key]), this.ready])
      const recording = await Recording.read(text)
      if (index === this.current) recording.begin(this.step)
      this.recordings.set(key, recording)
      this.#drawn.delete(key)
      this.show()
    }
    await (this.#asked.get(key) ?? this.#asked.set(key, unpack()).get(key))
  }

  /** This slide first, and then its neighbours, so that they are ready. */
  async approach() {
    const here = this.load(this.current)
    this.screen.build(here)
    await here
    await Promise.all(this.screen.building)
    for (const step of [1, -1]) await this.load(this.current + step)
  }

  /** @param {number[]} place a slide, and its step */
  go([to, step]) {
    if (to === this.current && step === this.step) return
    this.recording?.begin()
    this.#drawn.delete(this.slides[this.current].key)
    Object.assign(this, {current: to, step})
    this.recording?.begin(step)
    try {
      history.replaceState(null, "", `#${to + 1}${step ? `.${step + 1}` : ""}`)
    } catch {
      // A sandbox may forbid it, and then a reload goes to the first slide.
    }
    this.approach()
  }

  /** @param {any} request */
  async answer({id, tick, actions = [[tick, "tick"]]}) {
    for (const [form, key, value] of actions) {
      if (key === "theme") {
        this.theme = value
        this.#drawn.clear()
      } else if (key === "go") {
        this.go(value)
      } else {
        if (!this.recording) await this.load(this.current)
        const note = this.recording?.act(form, key, value)
        if (note) obey(this.screen, {form, note})
      }
    }
    this.show(id)
  }

  /** @param {Item} item @returns {Item} */
  #personal(item) {
    const other = this.theme === "light" ? "dark" : "light"
    if (item.key === "theme") return {...item, label: `Switch to the ${other} theme`, value: other}
    if (item.key === "printed") return {...item, tree: this.printed[item.slide] ?? item.tree}
    return item.kind === "clicker" ? {...item, at: [this.current, this.step]} : item
  }

  /** @param {Item} slide @returns {Item} */
  #slide(slide) {
    const current = slide === this.slides[this.current], recording = this.recordings.get(slide.key)
    const before = this.#drawn.get(slide.key)
    if (before && !current) return before
    const own = slide.items.flatMap((/** @type {Item} */ each) => mapped(each, (item) => this.#personal(item)))
    const view = recording?.shown.flatMap((/** @type {Item} */ each) => mapped(each, (item, form) => recording.personal(item, form)))
    const classes = [...slide.classes.filter((/** @type {string} */ name) => name !== "current"), ...current ? ["current"] : []]
    const drawn = {...slide, classes, items: [...own.slice(0, -1), ...view ?? [], own.at(-1)]}
    this.#drawn.set(slide.key, drawn)
    return drawn
  }

  /** @param {string} [ack] */
  show(ack) {
    const items = this.shell.box.items.flatMap((/** @type {Item} */ each) =>
      each.kind === "box" ? this.#slide(each) : mapped(each, (item) => this.#personal(item)))
    this.screen.show({...this.shell, theme: this.theme, box: {...this.shell.box, items}}, ack)
    document.body.style.background = this.screen.colours.page
  }
}

/** @param {{scripts: string[], shell: string, recordings: Record<string, string>}} contents @param {Fetch} fetched */
export async function open({scripts, shell, recordings}, fetched = async (text) => text) {
  const whole = (await Recording.read(await fetched(shell))).shown
  // The first words are on screen before Bokeh is read.
  const ready = Promise.all(scripts.map(fetched)).then(run)
  const page = new SavedPage(whole, recordings, ready, fetched)
  document.getElementById("opening")?.remove()
  page.show()
  page.approach()
}
