// Puts together what `runtime/parts.py` takes apart.

/** @param {string} text */
export function unbase64(text) {
  if ("fromBase64" in Uint8Array) return /** @type {Uint8Array<ArrayBuffer>} */ (/** @type {any} */ (Uint8Array).fromBase64(text))
  const letters = atob(text), bytes = new Uint8Array(letters.length)
  for (let at = 0; at < bytes.length; at++) bytes[at] = letters.charCodeAt(at)
  return bytes
}

/**
 * A part's value, with its arrays unpacked and each inner part in place.
 * @param {any} value as parsed from JSON, which is changed
 * @param {(id: any) => any} inner
 * @returns {any}
 */
export function assembled(value, inner) {
  if (value === null || typeof value !== "object") return value
  if ("$" in value) return inner(value.$)
  if ("$floats" in value) return new Float32Array(unbase64(value.$floats).buffer)
  if ("$bytes" in value) return {bytes: unbase64(value.$bytes), shape: value.shape}
  if ("$halves" in value) {
    const pairs = unbase64(value.$halves), bytes = new Uint8Array(value.shape[0] * value.shape[1])
    for (let at = 0; at < bytes.length; at++) bytes[at] = at & 1 ? pairs[at >> 1] & 15 : pairs[at >> 1] >> 4
    return {bytes, shape: value.shape}
  }
  for (const key of Object.keys(value)) value[key] = assembled(value[key], inner)
  return value
}

/** @typedef {{value: any, inner: string[]}} Held */

// The parts of the latest message. One that is unchanged stays the same object.
export class Parts {
  /** @type {Map<string, Held>} */
  held = new Map()

  /**
   * The value of `root`, or undefined if a part is neither here nor `sent`.
   * @param {string} root
   * @param {Record<string, any>} sent
   */
  take(root, sent) {
    /** @type {Map<string, Held>} */
    const kept = new Map()
    let whole = true
    /** @param {string} id @returns {any} */
    const keep = (id) => {
      let part = kept.get(id)
      if (part) return part.value
      part = this.held.get(id)
      if (part) {
        part.inner.forEach(keep)
      } else {
        /** @type {string[]} */
        const inner = []
        whole &&= id in sent
        part = {inner, value: assembled(sent[id], (other) => inner.push(other) && keep(other))}
      }
      kept.set(id, part)
      return part.value
    }
    const value = keep(root)
    if (!whole) return undefined
    this.held = kept
    return value
  }
}
