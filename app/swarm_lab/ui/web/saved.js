// The script of a saved page. It answers the screen's requests from recordings, as Python would.

import {Screen} from "../../runtime/web/screen.js"
import {obey} from "../../runtime/web/takeaway.js"
import "./kinds.js"
import {Recording, unsqueezed} from "./recording.js"

/** @import {Item} from "../../runtime/web/dom.js" */

/**
 * An item with `change` applied to it and to all within it.
 * @param {Item} item @param {(item: Item, form: string) => Item | undefined} change @returns {Item[]}
 */
function mapped(item, change, form = "") {
  /** @param {Item[]} items @param {string} owner */
  const within = (items, owner) => items.flatMap((each) => mapped(each, change, owner))
  if (item.kind === "form") return [{...item, content: {...item.content, items: within(item.content.items, item.key)}}]
  if (item.kind === "box" || item.kind === "group") return [{...item, items: within(item.items, form)}]
  const changed = change(item, form)
  return changed ? [changed] : []
}

class SavedPage {
  /** @type {Map<string, Recording>} By the key of its slide. */
  recordings = new Map()
  // Whether Bokeh has been loaded.
  ready = false
  /** @type {Set<string>} */
  #asked = new Set()
  /** @type {Map<string, Item>} Each slide as it was last shown. */
  #drawn = new Map()

  /** @param {any} shell @param {Record<string, string>} stored */
  constructor(shell, stored) {
    this.shell = shell
    this.stored = stored
    /** @type {Item[]} */
    this.slides = shell.box.items.filter((/** @type {Item} */ {kind}) => kind === "box")
    this.theme = shell.theme === "dark" || matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light"
    this.current = this.#inAddress()
    // A tick comes just before a painting. Answered at once, it would replace the unpainted frame.
    this.screen = new Screen(document.body, (request) => {
      const answer = () => this.answer(request)
      if ("tick" in request) setTimeout(answer)
      else queueMicrotask(answer)
    })
    window.addEventListener("hashchange", () => this.screen.request(["", "go", this.#inAddress()]))
  }

  #inAddress() {
    return Math.min(Math.max(Number(location.hash.slice(1)) || 1, 1), this.slides.length) - 1 | 0
  }

  get recording() {
    return this.recordings.get(this.slides[this.current].key)
  }

  /** Unpack a slide's recording, once. @param {number} index */
  async load(index) {
    const key = this.slides[index]?.key
    if (!this.ready || !this.stored[key] || this.#asked.has(key)) return
    this.#asked.add(key)
    this.recordings.set(key, await Recording.read(this.stored[key]))
    this.#drawn.delete(key)
    this.show()
  }

  /** This slide first, and then its neighbours, so that they are ready. */
  async approach() {
    const here = this.load(this.current)
    this.screen.build(here)
    await here
    await Promise.all(this.screen.building)
    for (const step of [1, -1]) await this.load(this.current + step)
  }

  /** @param {number} index */
  go(index) {
    const to = Math.min(Math.max(index, 0), this.slides.length - 1)
    if (to === this.current) return
    this.recording?.begin()
    this.#drawn.delete(this.slides[this.current].key)
    this.current = to
    try {
      history.replaceState(null, "", `#${to + 1}`)
    } catch {
      // A sandbox may forbid it, and then a reload goes to the first slide.
    }
    this.approach()
  }

  /** @param {any} request */
  answer({id, tick, actions = [[tick, "tick"]]}) {
    for (const [form, key, value] of actions) {
      if (key === "theme") {
        this.theme = value
        this.#drawn.clear()
      } else if (key === "forward" && this.recording?.hiding) {
        this.recording.revealed = true
      } else if (key === "forward" || key === "back") {
        this.go(this.current + (key === "forward" ? 1 : -1))
      } else if (key.startsWith("go")) {
        this.go(value)
      } else {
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
    return item.kind === "clicker" ? {...item, current: this.current} : item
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

/** @param {{scripts: string[], shell: string, recordings: Record<string, string>}} contents */
export async function open({scripts, shell, recordings}) {
  const page = new SavedPage((await Recording.read(shell)).shown, recordings)
  document.getElementById("opening")?.remove()
  page.show()
  const loading = (async () => {
    for (const script of await Promise.all(scripts.map(unsqueezed))) {
      document.head.append(Object.assign(document.createElement("script"), {textContent: new TextDecoder().decode(script)}))
    }
    page.ready = true
    page.approach()
  })()
  page.screen.build(loading)
}
