// @ts-check
// The debrief: each site's race over the model's runs, and the class on the phase diagram.

import {$, all, plural, write} from "./dom.js"
import {FACTS, VARIANTS} from "./facts.js"
import {known, phasePlot, racePlot} from "./plots.js"

/** @import {Band, Estimate, Game, Unknown} from "./messages.js" */

/** The address names the game on show, so that a reload comes back to it. */
export const gameInAddress = () => Number(/^#game-(\d+)$/.exec(location.hash)?.[1])

/**
 * An interval is rounded outwards, so that it never claims more than is known.
 * @param {string} symbol @param {Estimate | Unknown} each
 */
function estimate(symbol, each) {
  if ("reason" in each) return `<b>no ${symbol}</b>, ${each.reason}`
  const [from, to] = [Math.floor(100 * each.low + 1e-9), Math.ceil(100 * each.high - 1e-9)].map((end) => (end / 100).toFixed(2))
  return `<b>${symbol} = ${each.value.toFixed(2)}</b> (${from} to ${to})`
}

/** @param {Game} game */
function gameButton({game, variant, flood, outcome, lam, mu}) {
  const [l, m] = [lam, mu].map((each) => known(each)?.value.toFixed(2) ?? "?")
  return `<button><i>${game}</i><b>${VARIANTS[variant]}${flood ? ", flood" : ""} · λ ${l}, μ ${m}</b><span>${outcome}</span></button>`
}

export class Debrief {
  constructor() {
    this.asked = ""
    /** @type {Game[]} */
    this.games = []
    /** @type {Band[]} */
    this.phase = []
    /** @type {Game | undefined} */
    this.game = undefined
    new ResizeObserver(() => this.draw()).observe($("phase"))
    write("band", `${Math.round(100 * FACTS.band)}% of the model's runs`)
  }

  close() {
    this.asked = ""
    if (location.hash) history.replaceState(null, "", location.pathname)
  }

  /** @param {number[]} finished The numbers of the games that have a debrief. */
  async open(finished) {
    const asked = finished.join()
    if (this.asked === asked) return
    this.asked = asked
    $("debrief").style.visibility = "hidden"
    $("headline").style.visibility = "visible"
    write("headline", "Running the model for comparison…")
    try {
      const answer = await (await fetch("/hive/debriefs")).json()
      if (this.asked !== asked) return
      Object.assign(this, answer)
    } catch (error) {
      this.asked = ""
      throw error
    }
    $("debrief").style.visibility = ""
    $("games").innerHTML = this.games.map(gameButton).join("")
    for (const [index, button] of all("#games button").entries()) button.addEventListener("click", () => this.show(this.games[index]))
    this.show(this.games.find(({game}) => game === gameInAddress()) ?? this.games[this.games.length - 1])
    all("#games [aria-current=true]")[0].scrollIntoView({block: "nearest", inline: "nearest"})
  }

  /** @param {Game} game */
  show(game) {
    this.game = game
    history.replaceState(null, "", `#game-${game.game}`)
    for (const [index, button] of all("#games button").entries()) button.setAttribute("aria-current", String(this.games[index] === game))
    const late = game.flood && game.flood > game.rounds ? " The flood came as the game ended, too late to count." : ""
    write("headline", game.headline)
    write("context", `${game.detail}${late} Robots agree on the best site in ${game.chance} of such games.`)
    $("lam").innerHTML = `Copying others: ${game.variant === "alone" ? "<b>λ = 0</b>, by the rules" : estimate("λ", game.lam)}`
    $("mu").innerHTML = `Ignoring quality: ${estimate("μ", game.mu)}`
    const lam = known(game.lam), mu = known(game.mu), made = (lam?.choices ?? 0) + (mu?.choices ?? 0)
    $("dashboard").setAttribute("href", game.link)
    write("dashboard", `Open the dashboard at ${lam && mu ? "these values" : !made ? "the robots' values" : mu ? "this μ" : "this λ"}`)
    $("sites").innerHTML = game.sites.map(({quality, final, best, stops, choices}, site) => `
      <div class="card ${best ? "best" : ""}" style="--site: ${FACTS.colours[site]}">
        <h2>Site ${site + 1}${best ? " ★" : ""}<span>quality ${quality}${final === quality ? "" : ` → ${final}`}</span></h2>
        <p>${choices ? `People stopped in ${stops} of ${plural(choices, "choice")}` : "No choices by people here"}</p>
        <div class="plot"></div>
      </div>`).join("")
    const ramp = `linear-gradient(90deg, ${this.phase.map(({colour}) => colour)})`
    const intervals = made ? `<span>${100 * FACTS.level}% intervals, from ${made.toLocaleString("en")} choices by people</span>` : ""
    $("scale").innerHTML = `<span>Best site's lead in the long run: 0<i class="ramp" style="background: ${ramp}"></i>100%</span>${intervals}`
    this.draw()
  }

  draw() {
    if (!this.game || !$("phase").clientWidth) return
    $("phase").innerHTML = phasePlot($("phase"), this.phase, this.games, this.game)
    for (const [site, box] of all(".plot").entries()) box.innerHTML = racePlot(box, this.game, site)
  }
}
