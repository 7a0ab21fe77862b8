// One slide's view, as `recording/packing.py` stores it, and where the visitor is in it.

import {Parts, unbase64} from "../../runtime/web/parts.js"

/** @import {Item} from "../../runtime/web/dom.js" */
/** @typedef {{key: string, count: number, start: number, stops?: number[]}} Slider */
/** @typedef {{at: number[], plot: string, hidden: boolean}} Cue */
/** @typedef {{steps: number[], roots: number[], refusal: string}} Run */

const SLICE_BYTES = 16_384

/** Frees them at once, where a browser can. @param {Uint8Array} bytes */
function discard(bytes) {
  /** @type {any} */ (bytes.buffer).transfer?.(0)
}

/** A slice at a time, or a phone would hold it three times over. @param {string} text */
async function unsqueezed(text) {
  const packed = unbase64(text), size = new DataView(packed.buffer).getUint32(packed.length - 4, true)  // Gzip ends with it.
  const whole = new Uint8Array(size)
  let read = 0, written = 0
  const slices = new ReadableStream({
    pull(source) {
      source.enqueue(packed.subarray(read, read + SLICE_BYTES))
      read += SLICE_BYTES
      if (read >= packed.length) source.close()
    },
  })
  await slices.pipeThrough(new DecompressionStream("gzip")).pipeTo(new WritableStream({
    write(piece) {
      whole.set(piece, written)
      written += piece.length
      discard(piece)
    },
  }))
  discard(packed)
  return whole
}

/** Runs squeezed scripts, in their order. @param {string[]} scripts */
export async function run(scripts) {
  for (const script of await Promise.all(scripts.map(unsqueezed))) {
    document.head.append(Object.assign(document.createElement("script"), {textContent: new TextDecoder().decode(script)}))
  }
}

/** @param {number[]} values @param {number} wanted */
function nearest(values, wanted) {
  const distances = values.map((value) => Math.abs(value - wanted))
  return distances.indexOf(Math.min(...distances))
}

/** A number as people type it. @param {unknown} typed @param {boolean} whole */
export function numberIn(typed, whole) {
  if (typeof typed === "number") return typed
  const text = String(typed).replace(/\s/g, ""), grouped = whole && /^[1-9]\d{0,2}([.,]\d{3})+$/.test(text)
  return text ? Number(grouped ? text.replace(/\D/g, "") : text.replace(",", ".")) : Number.NaN
}

export class Recording {
  /** @type {number[]} The stop of each slider. */
  at = []
  frame = 0
  playing = false
  revealed = false
  /** @type {string | undefined} On a talk's slide, the plot that is shown. */
  plot
  // How many ticks have been answered, and how often it has begun again.
  served = 0
  begun = 0
  /** @type {Set<string>} The forms whose About is open. */
  unfolded = new Set()
  #parts = new Parts()

  /** @param {string} text */
  static async read(text) {
    return new Recording(await unsqueezed(text))
  }

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    const decoder = new TextDecoder()
    let end = bytes.indexOf(10) + 1
    /** @type {{sliders?: Slider[], cues?: Cue[], runs: Run[], bases: number[], lengths: number[]}} */
    const {sliders = [], cues = [], runs, bases, lengths} = JSON.parse(decoder.decode(bytes.subarray(0, end)))
    const texts = lengths.map((length) => {
      end += length
      return bytes.subarray(end - length, end)
    })
    for (const [index, base] of bases.entries()) {
      const [text, old] = [texts[index], texts[base] ?? []]
      for (let at = 0; at < old.length; at++) text[at] ^= old[at]
    }
    /** After this it must not be shown again. */
    this.discard = () => discard(bytes)
    this.sliders = sliders
    this.cues = cues
    this.runs = runs
    this.stored = new Proxy({}, {has: () => true, get: (_, id) => JSON.parse(decoder.decode(texts[Number(id)]))})
    this.begin()
  }

  begin(step = 0) {
    const cue = this.cues[step]
    this.at = cue?.at ?? this.sliders.map(({start}) => start)
    this.plot = cue?.plot
    this.revealed = cue?.hidden === false
    this.frame = 0
    this.playing = false
    this.begun += 1
    this.unfolded.clear()
  }

  /** @param {number[]} at */
  runAt(at) {
    return this.runs[this.sliders.reduce((index, {count}, place) => index * count + at[place], 0)]
  }

  get run() {
    return this.runAt(this.at)
  }

  /** @returns {any} What is shown now. */
  get shown() {
    return this.#parts.take(/** @type {any} */ (this.run.roots[this.frame]), this.stored)
  }

  /**
   * Go to the nearest stops, at the same step. Returns why not, if that cannot be.
   * @param {[string, unknown][]} values
   */
  move(values) {
    const at = [...this.at]
    for (const [key, value] of values) {
      const place = this.sliders.findIndex((slider) => slider.key === key)
      if (place < 0) continue
      const {stops} = this.sliders[place], number = numberIn(value, Boolean(stops?.every(Number.isInteger)))
      if (!Number.isFinite(number)) return "That is not a number."
      at[place] = stops ? nearest(stops, number) : number
    }
    const {refusal, steps} = this.runAt(at)
    if (refusal) return refusal
    this.frame = nearest(steps, this.run.steps[this.frame])
    this.at = at
    return ""
  }

  /** @param {string} form @param {string} key @param {any} value @returns {string} a refusal, or nothing */
  act(form, key, value) {
    const last = this.run.steps.length - 1
    if (key === "tick") {
      this.served += 1
      if (this.playing) this.frame = Math.min(this.frame + 1, last)
      this.playing &&= this.frame < last
    } else if (key === "play") {
      this.playing = value
      if (value && this.frame === last) this.frame = 0
    } else if (key === "step") {
      [this.playing, this.frame] = [false, Math.min(this.frame + 1, last)]
    } else if (key === "reset") {
      this.frame = 0
    } else if (key === "reveal") {
      this.revealed = true
    } else if (key === "reseed") {
      const place = this.sliders.findIndex((slider) => slider.key === "seed"), {count, stops} = this.sliders[place]
      return this.move([["seed", stops?.[(this.at[place] + 1) % count]]])
    } else if (key === "plot") {
      this.plot = value
    } else if (key === "about") {
      this.unfolded[value ? "add" : "delete"](form)
    } else if (key === "tap") {
      return this.move(value[2].map((/** @type {string} */ name, /** @type {number} */ axis) => [name, value[axis]]))
    } else {
      return this.move([[key, value]])
    }
    return ""
  }

  /** Whether it has a headline that is still held back. */
  get hiding() {
    return !this.revealed && this.shown[0].content.items.some((/** @type {Item} */ {key}) => key === "reveal")
  }

  /**
   * A recorded item with what only the browser knows, or nothing if it is not to be shown.
   * @param {Item} item @param {string} form @returns {Item | undefined}
   */
  personal(item, form) {
    const {playing, served} = this
    if (item.plot && item.plot !== this.plot) return undefined
    if (item.key === (this.hiding ? "headline" : "reveal")) return undefined
    if (item.key === "headline") return {...item, live: !playing}
    if (item.key === "play") return {...item, label: playing ? "Pause" : "Play", value: !playing}
    if (item.kind === "clock") return {...item, playing, served}
    if (item.kind === "foldout") return {...item, open: this.unfolded.has(form)}
    if (item.kind === "chart") return {...item, unzoomed: this.begun}
    if (item.kind === "meadow") return {...item, scene: {...item.scene, paused: !playing}}
    return item
  }
}
