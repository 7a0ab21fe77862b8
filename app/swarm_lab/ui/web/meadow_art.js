// Paints the things in a meadow on a 2D context. Nothing here remembers or moves anything.

import {MeadowPlan} from "./meadow_plan.js"

export class MeadowArt {
  static DAY = {
    sky: ["#BFE3F7", "#EEF8FB"], hills: ["#B4D6A8", "#A5CF8F"], grass: ["#D9EDB7", "#BFE09A"], tuft: "#93C270",
    path: "#F3F3CF", leaves: ["#4E9349", "#63A955", "#7DBD66"], bark: "#7B5636", petals: ["#FFFFFF", "#FFE680", "#F9C9DC"],
    light: "#FFE27A", card: "#FFFFFF", ink: "#1F2328", faint: "#50565E", star: "#D98A00", unlit: "#DAD7CF",
  }

  static DUSK = {
    sky: ["#141C33", "#3A4468"], hills: ["#243A3E", "#213A33"], grass: ["#24402F", "#182D22"], tuft: "#35593F",
    path: "#38503A", leaves: ["#1F4A31", "#295C3A", "#357046"], bark: "#6A4C33", petals: ["#8FA39A", "#A39B66", "#95798B"],
    light: "#F0EBD2", card: "#1E2126", ink: "#F0EEE9", faint: "#BFC3C9", star: "#F5B942", unlit: "#474B53",
  }

  // A bee in the middle of a square canvas that is 1.25 times her length. Heading 0 is to the right.
  static bee(length, spread, heading, shade = 0) {
    const canvas = document.createElement("canvas"), pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"))
    canvas.width = canvas.height = Math.ceil(1.25 * length)
    pen.setTransform(length / 20, 0, 0, length / 20, canvas.width / 2, canvas.height / 2)
    pen.rotate(heading)
    const oval = (fill, x, y, across, tall, turn) => {
      pen.beginPath()
      pen.ellipse(x, y, across, tall, turn, 0, 2 * Math.PI)
      pen.fillStyle = fill
      pen.fill()
    }
    pen.strokeStyle = "#2B1D0E"
    pen.lineWidth = 0.8
    pen.lineCap = "round"
    pen.stroke(new Path2D("M8 -1Q10 -1.5 11 -3.6M8 1Q10 1.5 11 3.6M-9.5 0H-11"))
    oval("#FFC926", -3.6, 0, 6.2, 4.1, 0)
    pen.stroke()
    pen.save()
    pen.clip()
    pen.lineWidth = 1.6
    pen.stroke(new Path2D("M-1.2 -5Q-2.8 0 -1.2 5M-4.6 -5Q-6.2 0 -4.6 5M-8 -5Q-9.4 0 -8 5"))
    pen.restore()
    oval("#2B1D0E", 7, 0, 2.3, 2.6, 0)
    oval("#B9791C", 3.2, 0, 2.9, 3.2, 0)
    pen.stroke()
    pen.lineWidth = 0.4
    for (const side of [-1, 1]) {
      oval("#FFFFFFC8", 3 - 4.6 * Math.cos(spread), side * (1.6 + 4.6 * Math.sin(spread)), 4.7, 2.1, -side * spread)
      pen.stroke()
      oval("#FFFFFF", 7.7, side * 1.3, 0.55, 0.55, 0)
    }
    pen.globalCompositeOperation = "source-atop"
    pen.fillStyle = `rgba(58, 36, 12, ${shade})`
    pen.fillRect(-15, -15, 30, 30)
    return canvas
  }

  static spot(diameter, colour) {
    const canvas = document.createElement("canvas"), pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"))
    canvas.width = canvas.height = Math.ceil(diameter) + 2
    pen.fillStyle = colour
    pen.arc(canvas.width / 2, canvas.height / 2, diameter / 2, 0, 2 * Math.PI)
    pen.fill()
    return canvas
  }

  /** @param {CanvasRenderingContext2D} pen @param {MeadowPlan} plan @param {boolean} [dark] */
  constructor(pen, plan, dark) {
    this.pen = pen
    this.plan = plan
    this.colours = dark ? MeadowArt.DUSK : MeadowArt.DAY
  }

  fill(colour, path) {
    this.pen.fillStyle = colour
    this.pen.fill(new Path2D(path))
  }

  stroke(colour, width, path) {
    Object.assign(this.pen, {strokeStyle: colour, lineWidth: width, lineCap: "round", lineJoin: "round"})
    this.pen.stroke(new Path2D(path))
  }

  oval(colour, x, y, across, tall = across) {
    this.pen.fillStyle = colour
    this.pen.beginPath()
    this.pen.ellipse(x, y, across, tall, 0, 0, 2 * Math.PI)
    this.pen.fill()
  }

  // Paints with the origin at (x, y) and `unit` pixels to the unit.
  at(x, y, unit, paint) {
    this.pen.save()
    this.pen.transform(unit, 0, 0, unit, x, y)
    paint()
    this.pen.restore()
  }

  font(size, weight) {
    this.pen.font = `${weight} ${Math.max(size * this.plan.em, this.plan.least)}px Helvetica, Arial, sans-serif`
  }

  // Words that would be wider than `room` are set smaller, and at the least size narrower.
  words(text, x, y, {size = 1, weight = 700, colour = this.colours.ink, room = Infinity} = {}) {
    this.font(size, weight)
    const needed = this.pen.measureText(text).width
    if (needed > room) this.font(size * room / needed, weight)
    Object.assign(this.pen, {fillStyle: colour, textAlign: "center", textBaseline: "middle"})
    this.pen.fillText(text, x, y, Math.min(room, 1e6))
  }

  card(x, y, across, tall, edge) {
    const {pen, plan: {em}} = this
    pen.beginPath()
    pen.roundRect(x - across / 2, y - tall / 2, across, tall, 0.5 * em)
    Object.assign(pen, {fillStyle: this.colours.card, strokeStyle: edge, lineWidth: 0.14 * em})
    pen.fill()
    pen.stroke()
  }

  // Words on a card that stays inside the meadow.
  label(text, x, y, edge = this.colours.bark) {
    const {em, width, height} = this.plan
    this.font(1, 700)
    const across = Math.min(this.pen.measureText(text).width + 1.1 * em, width - 4)
    x = Math.max(across / 2 + 2, Math.min(x, width - across / 2 - 2))
    y = Math.max(em, Math.min(y, height - em))
    this.card(x, y, across, 1.65 * em, edge)
    this.words(text, x, y + 0.05 * em, {room: across - 0.6 * em})
  }

  // A label for the bee at (x, y), in the nearest place above or below her that hides no sign.
  caption(text, x, y, radius) {
    const {em, width, height, sites, sign} = this.plan
    this.font(1, 700)
    const half = this.pen.measureText(text).width / 2 + 0.55 * em
    const middle = Math.max(half + 2, Math.min(x, width - half - 2))
    const signs = [
      ...sites.map((site) => ({x: site.x, y: site.ground + 1.8 * em, across: site.across / 2, tall: 1.75 * em})),
      {...sign, across: 4 * em, tall: 0.85 * em},
    ]
    const hides = (at) => signs.some((other) => Math.abs(other.x - middle) < other.across + half && Math.abs(other.y - at) < other.tall + 0.9 * em)
    const places = Array.from({length: 40}, (_, step) => y + (step % 2 ? 1 : -1) * (radius + (1.1 + 0.25 * (step >> 1)) * em))
    this.label(text, middle, places.find((at) => at > em && at < height - em && !hides(at)) ?? places[0], this.colours.ink)
  }

  landscape() {
    const {pen, colours, plan: {width, height, horizon, em, swarm, sites}} = this, {chance} = MeadowPlan
    const wash = (/** @type {string[]} */ [from, to], top, bottom) => {
      const gradient = pen.createLinearGradient(0, top, 0, bottom)
      gradient.addColorStop(0, from)
      gradient.addColorStop(1, to)
      return gradient
    }
    const ridge = (y, rise) => `M0 ${y}Q${0.2 * width} ${y - rise} ${0.5 * width} ${y}T${width} ${y}V${height}H0z`
    this.fill(wash(colours.sky, 0, horizon), `M0 0H${width}V${height}H0z`)
    this.oval(colours.light, 0.76 * width, 0.36 * horizon, 0.22 * horizon)
    this.fill(colours.hills[0], ridge(0.72 * horizon, 0.55 * horizon))
    this.fill(colours.hills[1], ridge(0.86 * horizon, -0.4 * horizon))
    this.fill(wash(colours.grass, horizon, height), ridge(horizon, 0.12 * horizon))
    for (let index = 0; index < width * height / em ** 2 / 16; index++) {
      const down = chance(index, 2)
      this.at(chance(index, 1) * width, horizon + em + down * (height - horizon), em * (0.3 + 0.25 * down), () => {
        this.stroke(colours.tuft, 0.16, "M0 0Q0 -.6 -.5 -.9M.2 0V-1.2M.4 0Q.4 -.5 .9 -.8")
        if (index % 3 === 0) this.flower(0.2, -1.3, 0.24, colours.petals[index / 3 % 3])
      })
    }
    for (const {x, ground} of sites) this.stroke(colours.path, 0.9 * em, `M${swarm.x} ${swarm.y}L${x} ${ground - em}`)
  }

  flower(x, y, size, colour) {
    for (let petal = 0; petal < 5; petal++) {
      this.oval(colour, x + 1.2 * size * Math.sin(1.257 * petal), y - 1.2 * size * Math.cos(1.257 * petal), 0.85 * size)
    }
    this.oval("#E8A317", x, y, 0.65 * size)
  }

  // A small tree, and the swarm that hangs from its bough. The bees in its shade are not scouts.
  tree(density) {
    const {pen, plan, colours} = this, {swarm, em} = plan, {chance} = MeadowPlan
    const foot = 1.12 * swarm.length / em, trunk = -swarm.radius / em - 0.9
    this.at(swarm.x, swarm.top, em, () => {
      this.oval("#00000018", -1, foot, 4.6, 0.7)
      this.fill(colours.bark, `M${trunk - 0.9} ${foot}q.7 -1 .5 ${-foot / 2}T${trunk} -3h.8q-.6 3 -.3 ${foot / 2 + 3}t.6 ${foot / 2}z`)
      this.stroke(colours.bark, 0.55, `M${trunk + 0.2} 1Q${trunk + 1} -.1 0 0T${-trunk + 0.6} -1.2`)
      colours.leaves.forEach((green, layer) => {
        for (let index = 0; index < 15; index++) {
          const along = (index + chance(index, layer)) / 7.5 - 1, rise = Math.sqrt(1 - along ** 2)
          const y = -1.5 - 0.35 * layer - rise * (0.4 + 1.9 * chance(index, layer + 5))
          this.oval(green, (5.6 - 0.5 * layer) * along - 0.4, y, 1.5 - 0.3 * layer, 1.25 - 0.25 * layer)
        }
      })
    })
    const edge = (side) => Array.from({length: 25}, (_, step) => `${swarm.x + side * plan.girth(step / 24.01)} ${swarm.top + step / 24 * swarm.length}`)
    this.fill("#4A2F10", `M${[...edge(1), ...edge(-1).reverse()].join("L")}z`)
    const length = 0.3 * swarm.radius, crowd = MeadowArt.bee(length * density, 0.25, 0, 0.62)
    for (let index = 0; index < 330; index++) {
      const down = 0.97 - 0.95 * index / 330
      this.at(swarm.x + (2 * (index * 0.618 % 1) - 1) * plan.girth(down), swarm.top + down * swarm.length, length, () => {
        pen.rotate(chance(index, 3) * 1.4 - 2.27)
        pen.drawImage(crowd, -0.625, -0.625, 1.25, 1.25)
      })
    }
  }

  // A nest box that is larger, sounder and more in bloom the nearer `merit` is to 1, and its card.
  site(place, number, /** @type {import("./meadow.js").Scene["sites"][0]} */ {colour, quality, name}, merit) {
    const {colours, plan: {em}} = this, {x, ground, across} = place, known = quality !== null && quality !== undefined
    const size = known ? 0.52 + 0.48 * merit : 0.85
    this.at(x, ground, em, () => {
      for (let index = 0; known && index < Math.round(8 * merit - 2); index++) {
        const out = (index % 2 ? -1 : 1) * (1.75 * size + 0.25 + 0.45 * (index >> 1)), tall = [1.5, 0.7, 1.2][index >> 1]
        this.stroke("#4E9349", 0.1, `M${out} 0V${-tall}`)
        this.flower(out, -tall, 0.17, MeadowArt.DAY.petals[(index + 1) % 3])
      }
    })
    this.at(x, ground, em * size, () => {
      if (known && merit < 0.45) this.pen.rotate(-0.09)
      this.fill(colours.bark, "M-.25 .4V-.6h.5V.4z")
      const walls = "M-1.45 -.35V-2.7L0 -3.8L1.45 -2.7V-.35z"
      this.fill(colour, walls)
      this.stroke("#00000026", 0.06, "M-1.45 -1H1.45M-1.45 -1.7H1.45M-1.45 -2.4H1.45")
      this.stroke("#2B1D0E", 0.09, walls)
      const broken = known && merit < 0.6
      this.stroke(colours.bark, 0.38, broken ? "M-1.8 -2.5L0 -3.85L.6 -3.4M1.25 -2.75L1.7 -2.2" : "M-1.8 -2.5L0 -3.85L1.8 -2.5")
      if (broken) this.stroke("#2B1D0E", 0.11, "M.9 -3.1L.75 -2.5L1.1 -2.1L.9 -1.6M-1.45 -1.1L-1 -.9L-.9 -.4")
      this.oval("#2B1D0E", 0, -1.85, 0.62)
      if (!known) this.at(0, -1.8, 1 / em, () => this.words("?", 0, 0, {colour: "#FFFFFF"}))
    })
    const room = across - 0.6 * em, title = name ?? `Site ${number}`
    this.card(x, ground + 1.8 * em, across, 3.5 * em, colour)
    const worth = known ? `quality ${Number(quality.toPrecision(3))}` : "quality ?"
    this.font(0.72, 600)
    const long = title.length > 7 || (this.plan.least && this.pen.measureText(`${title}, ${worth}`).width > room)
    const brief = long ? `${title} · ${worth.split(" ")[1]}` : `${title}, ${worth}`
    this.words(brief, x, ground + 0.72 * em, {size: 0.85, weight: 600, room})
    this.stars(x, ground + 1.68 * em, known ? merit : 0)
  }

  stars(x, y, merit) {
    const {pen, colours} = this, star = "l.14 .3 .33 .04 -.24 .23 .06 .33 -.29 -.16 -.29 .16 .06 -.33 -.24 -.23 .33 -.04z"
    const row = [-2, -1, 0, 1, 2].map((along) => `M${along} -.47${star}`).join("")
    this.at(x, y, this.plan.em, () => {
      this.fill(colours.unlit, row)
      pen.beginPath()
      pen.rect(-2.5, -1, 5 * merit, 2)
      pen.clip()
      this.fill(colours.star, row)
    })
  }

  count(place, text) {
    const {em} = this.plan
    this.words(text, place.x, place.ground + 2.82 * em, {size: 1.08, room: place.across - 0.5 * em})
  }

  // The way that a bee has come: dotted if she searched, and in `colour` if she followed a dancer.
  trail(points, colour, strength) {
    const {pen, plan: {em}} = this
    pen.beginPath()
    for (const {x, y} of points) pen.lineTo(x, y)
    Object.assign(pen, {strokeStyle: colour || this.colours.ink, lineWidth: (colour ? 0.2 : 0.16) * em, lineCap: "round", lineJoin: "round", globalAlpha: strength})
    pen.setLineDash(colour ? [] : [0.01, 0.45 * em])
    pen.stroke()
    pen.setLineDash([])
    pen.globalAlpha = 1
  }

  ring(x, y, radius) {
    const {pen, colours, plan: {em}} = this
    pen.beginPath()
    pen.arc(x, y, radius, 0, 2 * Math.PI)
    for (const {colour, width} of [{colour: colours.card, width: 0.36}, {colour: colours.ink, width: 0.16}]) {
      Object.assign(pen, {strokeStyle: colour, lineWidth: width * em})
      pen.stroke()
    }
  }
}
