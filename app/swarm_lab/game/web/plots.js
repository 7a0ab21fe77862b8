// @ts-check
// The debrief's plots, as SVG in the screen's own pixels.

import {FACTS} from "./facts.js"
import {placeMarks} from "./marks.js"

/** @import {Band, Estimate, Game, Unknown} from "./messages.js" */

const MARK = "#D02B1A", INK = "#1F2328"

const remInPixels = () => parseFloat(getComputedStyle(document.documentElement).fontSize)

/** @param {Estimate | Unknown} each */
export const known = (each) => "reason" in each ? null : each

/** From 0…`most` to pixels. @param {number} from @param {number} to */
const scale = (from, to, most = 1) => (/** @type {number} */ value) => from + (to - from) * value / most

/** @param {number} x @param {number} y @param {string | number} words */
function text(x, y, words, anchor = "middle", more = "") {
  return `<text x="${x}" y="${y}" text-anchor="${anchor}" dominant-baseline="central" ${more}>${words}</text>`
}

/**
 * One site's dancers over the model's runs.
 * @param {Element} box @param {Game} game @param {number} site From 0.
 */
export function racePlot({clientWidth: width, clientHeight: height}, {bees, rounds, flood, sites}, site) {
  const rem = remInPixels(), {race, mean, low, high} = sites[site]
  const [left, right, top, bottom] = [2.9 * rem, width - 1.9 * rem, 0.7 * rem, height - 1.1 * rem], colour = FACTS.colours[site]
  const x = scale(left, right, rounds), y = scale(bottom, top, bees)
  /** @param {number[]} counts */
  const points = (counts) => counts.map((count, round) => `${x(round)},${y(count)}`)
  const grid = [0, Math.round(bees / 2), bees].map((count) =>
    `<path d="M${left},${y(count)}H${right}" stroke="#E7E5E0"/>${text(left - 0.35 * rem, y(count), count, "end")}`)
  const water = flood ? `<path d="M${x(flood - 1)},${top}V${bottom}" stroke="#1F5FB8" stroke-width="${0.08 * rem}"/>`
    + text(x(flood - 1) + (flood > rounds / 2 ? -0.2 : 0.2) * rem, top + 0.45 * rem, "flood", flood > rounds / 2 ? "end" : "start", 'style="fill: #1F5FB8"') : ""
  const alt = `Site ${site + 1} ended with ${race[rounds]} dancers, and the model's runs with ${low[rounds]} to ${high[rounds]}`
  return `<svg role="img" aria-label="${alt}">${grid.join("")}
    ${text(0, 0, "Dancers", "middle", `transform="translate(${0.4 * rem} ${(top + bottom) / 2}) rotate(-90)"`)}
    ${[0, "Round", rounds].map((label, half) => text(x(half * rounds / 2), bottom + 0.7 * rem, label)).join("")}
    <polygon points="${[...points(high), ...points(low).reverse()].join(" ")}" fill="${colour}" opacity=".24"/>${water}
    <polyline points="${points(mean).join(" ")}" fill="none" stroke="#1F2328" stroke-width="${0.07 * rem}" stroke-dasharray="${0.3 * rem}"/>
    <polyline points="${points(race).join(" ")}" fill="none" stroke="${colour}" stroke-width="${0.2 * rem}" stroke-linejoin="round" stroke-linecap="round"/>
    ${text(right + 0.3 * rem, y(race[rounds]), race[rounds], "start", 'style="fill: #1F2328; font-size: .95rem; font-weight: 700"')}</svg>`
}

/**
 * Every game that has both estimates, on the phase diagram, with `game` in red.
 * @param {Element} box @param {Band[]} phase @param {Game[]} games @param {Game} game
 */
export function phasePlot({clientWidth: width, clientHeight: height}, phase, games, game) {
  const rem = remInPixels(), radius = 0.58 * rem
  const [left, right, top, bottom] = [3.4 * rem, width - 0.9 * rem, 0.9 * rem, height - 2.4 * rem]
  const x = scale(left, right), y = scale(bottom, top)
  const bands = phase.map(({colour, path}) => `<path d="${path}" fill="${colour}"/>`)
  const ticks = [0, 0.5, 1].map((at) => text(x(at), bottom + 1.05 * rem, at) + text(left - 0.85 * rem, y(at), at, "end"))

  const [robotX, robotY, half] = [x(game.robots[0]), y(game.robots[1]), 0.4 * rem]
  const labelY = robotY + (game.robots[1] ? 0.6 : -0.6) * rem
  const robots = `<g class="robots"><path d="M${robotX},${robotY - half}l${half},${half} ${-half},${half} ${-half},${-half}z" fill="#FFF" stroke="${INK}"/>
    ${text(robotX + 0.8 * rem, labelY, "robots", "start", `style="fill: ${game.variant === "listening" ? INK : "#FFF"}"`)}</g>`
  const taken = [{x: robotX, y: robotY, r: half}, ...[1.1, 1.7, 2.3, 2.9].map((at) => ({x: robotX + at * rem, y: labelY, r: 0.45 * rem}))]

  const marked = [game, ...games.filter((each) => each !== game)].flatMap((each) => {
    const lam = known(each.lam), mu = known(each.mu)
    return lam && mu ? [{number: each.game, shown: each === game, lam, mu, x: x(lam.value), y: y(mu.value)}] : []
  })
  const bars = marked.map(({shown, lam, mu, x: cx, y: cy}) => {
    const cap = 0.25 * rem
    const path = [
      `M${x(lam.low)},${cy}H${x(lam.high)}M${cx},${y(mu.low)}V${y(mu.high)}`,
      ...[lam.low, lam.high].map((end) => `M${x(end)},${cy - cap}v${2 * cap}`),
      ...[mu.low, mu.high].map((end) => `M${cx - cap},${y(end)}h${2 * cap}`),
    ].join("")
    return `<path d="${path}" stroke="#FFF" stroke-width="${(shown ? 0.3 : 0.18) * rem}" stroke-linecap="round"/>
      <path d="${path}" stroke="${shown ? MARK : INK}" stroke-width="${(shown ? 0.15 : 0.07) * rem}"/>`
  })
  const places = placeMarks(marked, radius, taken, {left, right, top, bottom})
  const leaders = marked.map(({shown, x: cx, y: cy}, index) => {
    const to = places[index], path = `M${cx},${cy}L${to.x},${to.y}`, colour = shown ? MARK : INK
    return to.x === cx && to.y === cy ? "" : `<path d="${path}" stroke="#FFF" stroke-width="${0.14 * rem}"/>
      <path d="${path}" stroke="${colour}" stroke-width="${0.06 * rem}" stroke-dasharray="${0.12 * rem}"/>
      <circle cx="${cx}" cy="${cy}" r="${0.18 * rem}" fill="${colour}" stroke="#FFF"/>`
  })
  const marks = marked.map(({number, shown}, index) => {
    const at = places[index], [fill, ink] = shown ? [MARK, "#FFF"] : ["#FFF", INK]
    return `<g class="mark"><circle cx="${at.x}" cy="${at.y}" r="${radius}" fill="${fill}" stroke="${ink}" stroke-width="${0.08 * rem}"/>
      ${text(at.x, at.y, number, "middle", `style="fill: ${ink}; font-weight: 700"`)}</g>`
  })
  // Where only one of the two is known, the class lies somewhere in a strip.
  const [lams, mus] = [game.lam, game.mu].map((each) => known(each) ?? {low: 0, high: 1})
  const made = known(game.lam)?.choices || known(game.mu)?.choices
  const strip = !known(game.lam) === !known(game.mu) || !made ? "" : `<rect class="strip" x="${x(lams.low)}" y="${y(mus.high)}"
    width="${x(lams.high) - x(lams.low)}" height="${y(mus.low) - y(mus.high)}" fill="${MARK}" fill-opacity=".3" stroke="${MARK}" stroke-width="${0.12 * rem}"/>`
  return `<svg role="img" aria-label="The phase diagram. The best site's lead is greatest where λ is high and μ is low.">
    <g transform="translate(${left} ${bottom}) scale(${right - left} ${top - bottom})">${bands.join("")}</g>${ticks.join("")}
    ${text(x(0.5), height - 0.4 * rem, "λ, copying others")}
    ${text(0, 0, "μ, ignoring quality", "middle", `transform="translate(${0.5 * rem} ${y(0.5)}) rotate(-90)"`)}
    ${strip}${bars.reverse().join("")}${robots}${leaders.reverse().join("")}${marks.join("")}</svg>`
}
