// @ts-check
// Small things that both pages do to their elements.

/** @param {string} id */
export const $ = (id) => /** @type {HTMLElement} */ (document.getElementById(id))

/** @param {string} selector */
export const all = (selector) => /** @type {HTMLElement[]} */ ([...document.querySelectorAll(selector)])

/** @param {number} count @param {string} word */
export const plural = (count, word) => `${count} ${word}${count === 1 ? "" : "s"}`

/**
 * Writes only what differs, since a screen reader repeats whatever is written.
 * @param {string | Element} target An element, or its id.
 * @param {string} text
 */
export function write(target, text) {
  const element = typeof target === "string" ? $(target) : target
  if (element.textContent !== text) element.textContent = text
}

/**
 * The bar that drains as a round's time runs out.
 * @param {import("./messages.js").Clock | null} clock
 */
export function showTime(clock) {
  const bar = $("time")
  for (const draining of bar.getAnimations()) draining.cancel()
  bar.style.transform = `scaleX(${clock ? clock.left / clock.seconds : 0})`
  if (clock && !clock.paused) {
    bar.animate([{transform: bar.style.transform}, {transform: "scaleX(0)"}], {duration: 1000 * clock.left, fill: "forwards"})
  }
}
