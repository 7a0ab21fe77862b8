// The debrief: each site's race over the model's runs, and the class on the phase diagram.
// The plots are SVG in the screen's own pixels, drawn again whenever their boxes change size.

class Debrief {
  static MARK = "#D02B1A"

  constructor() {
    this.redraw = new ResizeObserver(() => this.draw())
    this.redraw.observe($("phase"))
    write("band", `${Math.round(100 * FACTS.band)}% of the model's runs`)
  }

  close() {
    this.asked = null
  }

  async open(finished) {
    if (this.asked === finished.join()) return
    this.asked = finished.join()
    $("debrief").style.visibility = "hidden"
    $("headline").style.visibility = "visible"
    write("headline", "Running the model for comparison…")
    try {
      Object.assign(this, await (await fetch("/hive/debriefs")).json())
    } catch (error) {
      this.asked = null
      throw error
    }
    $("debrief").style.visibility = ""
    $("games").innerHTML = this.games.map(({game, variant, flood, outcome, lam, mu}) => {
      const values = Object.entries({λ: lam, μ: mu}).map(([symbol, {value}]) => `${symbol} ${value?.toFixed(2) ?? "?"}`)
      return `<button><i>${game}</i><b>${VARIANTS[variant]}${flood ? ", flood" : ""} · ${values.join(", ")}</b><span>${outcome}</span></button>`
    }).join("")
    ;[...$("games").children].forEach((button, index) => button.addEventListener("click", () => this.show(index)))
    this.show(this.games.length - 1)
    $("games").scrollLeft = $("games").scrollWidth
  }

  show(index) {
    const game = this.game = this.games[index], {lam, mu} = game
    ;[...$("games").children].forEach((button, at) => button.setAttribute("aria-current", at === index))
    write("headline", game.headline)
    write("context", `${game.detail} Robots agree on the best site in ${game.chance} of such games.`)
    $("lam").innerHTML = `Copying others: ${game.variant === "alone" ? "<b>λ = 0</b>, by the rules" : Debrief.estimate("λ", lam)}`
    $("mu").innerHTML = `Ignoring quality: ${Debrief.estimate("μ", mu)}`
    const known = (lam.choices ?? 0) + (mu.choices ?? 0), whole = !lam.reason && !mu.reason
    $("dashboard").href = game.link
    write("dashboard", `Open the dashboard at ${whole ? "these values" : !known ? "the robots' values" : lam.reason ? "this μ" : "this λ"}`)
    $("sites").innerHTML = game.sites.map(({quality, final, best, stops, choices}, site) => `
      <div class="card ${best ? "best" : ""}" style="--site: ${FACTS.colours[site]}">
        <h2>Site ${site + 1}${best ? " ★" : ""}<span>quality ${quality}${final === quality ? "" : ` → ${final}`}</span></h2>
        <p>${choices ? `People stopped in ${stops} of ${plural(choices, "choice")}` : "No choices by people here"}</p>
        <div class="plot"></div>
      </div>`).join("")
    const ramp = `linear-gradient(90deg, ${this.phase.map(({colour}) => colour)})`
    $("scale").innerHTML = `<span>Best site's lead in the long run: 0<i class="ramp" style="background: ${ramp}"></i>100%</span>`
      + (known ? `<span>${100 * FACTS.level}% intervals, from ${known.toLocaleString("en")} choices by people</span>` : "")
    this.draw()
  }

  // An interval is rounded outwards, so that it never claims more than is known.
  static estimate(symbol, {value, low, high, reason}) {
    if (reason) return `<b>no ${symbol}</b>, ${reason}`
    const [from, to] = [Math.floor(100 * low + 1e-9), Math.ceil(100 * high - 1e-9)].map((end) => (end / 100).toFixed(2))
    return `<b>${symbol} = ${value.toFixed(2)}</b> (${from} to ${to})`
  }

  draw() {
    if (!this.game || !$("phase").clientWidth) return
    this.rem = parseFloat(getComputedStyle(document.documentElement).fontSize)
    $("phase").innerHTML = this.diagram($("phase"))
    document.querySelectorAll(".plot").forEach((box, site) => box.innerHTML = this.race(box, site))
  }

  static text(x, y, words, anchor = "middle", more = "") {
    return `<text x="${x}" y="${y}" text-anchor="${anchor}" dominant-baseline="central" ${more}>${words}</text>`
  }

  race({clientWidth: width, clientHeight: height}, site) {
    const {rem, game: {bees, rounds, flood, sites}} = this, {race, mean, low, high} = sites[site], {text} = Debrief
    const [left, right, top, bottom] = [2.9 * rem, width - 1.9 * rem, 0.7 * rem, height - 1.1 * rem], colour = FACTS.colours[site]
    const x = (round) => left + (right - left) * round / rounds, y = (count) => bottom - (bottom - top) * count / bees
    const points = (counts) => counts.map((count, round) => `${x(round)},${y(count)}`)
    const grid = [0, Math.round(bees / 2), bees].map((count) =>
      `<path d="M${left},${y(count)}H${right}" stroke="#E7E5E0"/>${text(left - 0.35 * rem, y(count), count, "end")}`)
    const water = flood ? `<path d="M${x(flood - 1)},${top}V${bottom}" stroke="#1F5FB8" stroke-width="${0.08 * rem}"/>`
      + text(x(flood - 1) + (flood > rounds / 2 ? -0.2 : 0.2) * rem, top + 0.45 * rem, "flood", flood > rounds / 2 ? "end" : "start", 'style="fill: #1F5FB8"') : ""
    const alt = `Site ${site + 1} ended with ${race.at(-1)} dancers, and the model's runs with ${low.at(-1)} to ${high.at(-1)}`
    return `<svg role="img" aria-label="${alt}">${grid.join("")}
      ${text(0, 0, "Dancers", "middle", `transform="translate(${0.4 * rem} ${(top + bottom) / 2}) rotate(-90)"`)}
      ${[[0, 0], [rounds / 2, "Round"], [rounds, rounds]].map(([round, label]) => text(x(round), bottom + 0.7 * rem, label)).join("")}
      <polygon points="${[...points(high), ...points(low).reverse()].join(" ")}" fill="${colour}" opacity=".24"/>${water}
      <polyline points="${points(mean).join(" ")}" fill="none" stroke="#1F2328" stroke-width="${0.07 * rem}" stroke-dasharray="${0.3 * rem}"/>
      <polyline points="${points(race).join(" ")}" fill="none" stroke="${colour}" stroke-width="${0.2 * rem}" stroke-linejoin="round" stroke-linecap="round"/>
      ${text(right + 0.3 * rem, y(race.at(-1)), race.at(-1), "start", 'style="fill: #1F2328; font-size: .95rem; font-weight: 700"')}</svg>`
  }

  diagram({clientWidth: width, clientHeight: height}) {
    const {rem, game} = this, {text} = Debrief
    const [left, right, top, bottom] = [3.4 * rem, width - 0.9 * rem, 0.9 * rem, height - 2.4 * rem]
    const x = (lam) => left + (right - left) * lam, y = (mu) => bottom - (bottom - top) * mu
    const bands = this.phase.map(({colour, path}) => `<path d="${path}" fill="${colour}"/>`)
    const ticks = [0, 0.5, 1].map((at) => text(x(at), bottom + 1.05 * rem, at) + text(left - 0.85 * rem, y(at), at, "end"))
    const [robotX, robotY] = [x(game.robots[0]), y(game.robots[1])]
    const robots = `<path d="M${robotX},${robotY - 0.4 * rem}l${0.4 * rem},${0.4 * rem} ${-0.4 * rem},${0.4 * rem} ${-0.4 * rem},${-0.4 * rem}z" fill="#FFF" stroke="#1F2328"/>`
      + text(robotX + 0.8 * rem, robotY + (game.robots[1] ? 0.6 : -0.6) * rem, "robots", "start", `style="fill: ${game.variant === "listening" ? "#1F2328" : "#FFF"}"`)
    const marked = [...this.games.filter((each) => each !== game), game].filter(({lam, mu}) => !lam.reason && !mu.reason)
    const bars = marked.map((each) => {
      const {lam, mu} = each, [cx, cy, cap] = [x(lam.value), y(mu.value), 0.25 * rem], shown = each === game
      const path = `M${x(lam.low)},${cy}H${x(lam.high)}M${cx},${y(mu.low)}V${y(mu.high)}`
        + [lam.low, lam.high].map((end) => `M${x(end)},${cy - cap}v${2 * cap}`).join("")
        + [mu.low, mu.high].map((end) => `M${cx - cap},${y(end)}h${2 * cap}`).join("")
      return `<path d="${path}" stroke="#FFF" stroke-width="${(shown ? 0.3 : 0.18) * rem}" stroke-linecap="round"/>
        <path d="${path}" stroke="${shown ? Debrief.MARK : "#1F2328"}" stroke-width="${(shown ? 0.15 : 0.07) * rem}"/>`
    })
    // Where only one of the two is known, the class lies somewhere in a strip.
    const [lams, mus] = [game.lam, game.mu].map((each) => each.reason ? {low: 0, high: 1} : each)
    const strip = marked.includes(game) || !(lams.choices || mus.choices) ? "" : `<rect class="strip" x="${x(lams.low)}" y="${y(mus.high)}"
      width="${x(lams.high) - x(lams.low)}" height="${y(mus.low) - y(mus.high)}" fill="${Debrief.MARK}" fill-opacity=".3" stroke="${Debrief.MARK}" stroke-width="${0.12 * rem}"/>`
    const marks = marked.map((each) => {
      const [cx, cy, shown] = [x(each.lam.value), y(each.mu.value), each === game]
      return `<g class="mark"><circle cx="${cx}" cy="${cy}" r="${0.58 * rem}" fill="${shown ? Debrief.MARK : "#FFF"}" stroke="${shown ? "#FFF" : "#1F2328"}" stroke-width="${0.08 * rem}"/>
        ${text(cx, cy, each.game, "middle", `style="fill: ${shown ? "#FFF" : "#1F2328"}; font-weight: 700"`)}</g>`
    })
    return `<svg role="img" aria-label="The phase diagram. The best site's lead is greatest where λ is high and μ is low.">
      <g transform="translate(${left} ${bottom}) scale(${right - left} ${top - bottom})">${bands.join("")}</g>${ticks.join("")}
      ${text(x(0.5), height - 0.4 * rem, "λ, copying others")}
      ${text(0, 0, "μ, ignoring quality", "middle", `transform="translate(${0.5 * rem} ${y(0.5)}) rotate(-90)"`)}
      ${strip}${robots}${bars.join("")}${marks.join("")}</svg>`
  }
}
