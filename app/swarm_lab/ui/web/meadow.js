// A meadow with a swarm, its nest sites and its scouts.
// It decides nothing: `show` is told what every bee is doing, and moves her there.

import {MeadowArt} from "./meadow_art.js"
import {MeadowPlan} from "./meadow_plan.js"

/**
 * @typedef {object} Scene
 * @prop {{colour: string, quality: number | null, name?: string, label?: string}[]} sites A null quality
 *   is hidden, and the label is the number of dancers unless it is given.
 * @prop {number[]} states For each bee, 0 if she rests, or the number of the site that she dances for.
 * @prop {Record<number, number>} [guides] For dances that begin now: the bee whom she followed, -1 if she
 *   searched, or -2 if she followed a bee who is not drawn.
 * @prop {Record<number, number>} [misses] The same, for resting bees who tried in vain.
 * @prop {string | number} [moment] A new one makes those try again.
 * @prop {number} [seconds] How long the flights take; under half a second, only the net change is shown.
 * @prop {number} [focus] A bee to ring, with `caption` over her.
 * @prop {string} [caption]
 * @prop {boolean} [paused] Stops the dancing, once all have landed.
 * @prop {boolean} [dark]
 * @prop {string} [resting] The swarm's label.
 * @prop {string} [alt] The text alternative.
 */

export class Meadow {
  static SHORTEST_FLIGHT = 0.5
  static MOST_TRAILS = 14
  static HEADINGS = 32
  static TURN = 2 * Math.PI / Meadow.HEADINGS
  static WINGS = [0.42, 0.85, 1.25]  // How far they are spread: at rest, and in two beats.

  /** @type {Scene} */ scene
  /** @type {MeadowPlan} */ plan
  /** @type {MeadowArt} */ art
  /** @type {Record<number, HTMLCanvasElement[]>} By the bee's length. */ sprites = {}
  /** @type {HTMLCanvasElement[]} By site. */ spots = []
  density = 1
  length = 0
  starLength = 0

  /** @param {HTMLElement} element */
  constructor(element) {
    this.canvas = document.createElement("canvas")
    this.canvas.setAttribute("role", "img")
    this.canvas.style.cssText = "display: block; width: 100%; height: 100%; contain: size"
    this.pen = /** @type {CanvasRenderingContext2D} */ (this.canvas.getContext("2d", {alpha: false}))
    this.backdrop = document.createElement("canvas")
    this.bees = []
    this.painted = 0
    this.onpick = null
    this.calm = matchMedia("(prefers-reduced-motion: reduce)")
    const observers = [
      new ResizeObserver(([{contentRect}]) => {
        this.size = [Math.round(contentRect.width), Math.round(contentRect.height)]
        this.arrange()
        this.paint(performance.now() / 1000)
        this.wake()
      }),
      new IntersectionObserver((entries) => {
        this.unseen = !entries[entries.length - 1].isIntersecting
        this.wake()
      }),
    ]
    for (const observer of observers) observer.observe(this.canvas)
    this.canvas.addEventListener("click", ({offsetX, offsetY}) => this.pick(offsetX, offsetY))
    element.append(this.canvas)
  }

  // How many of the bees that are drawn rest, and how many dance for each site.
  counts() {
    const counts = Array(this.scene.sites.length + 1).fill(0)
    for (const {state} of this.bees) counts[state] += 1
    return counts
  }

  /** @param {Scene} scene */
  show(scene) {
    const {states, guides = {}, misses = {}, seconds = 0} = scene, {bees} = this
    const again = scene.moment !== undefined && scene.moment === this.scene?.moment
    if (scene.sites.length !== this.scene?.sites.length) this.layout = null
    this.scene = scene
    this.canvas.ariaLabel = scene.alt ?? "A swarm of bees in a meadow, with nest sites round it"
    this.canvas.style.cursor = this.onpick ? "pointer" : ""
    const slow = seconds >= Meadow.SHORTEST_FLIGHT
    this.slow = slow
    const shrunk = bees.splice(states.length).length > 0
    if (shrunk) for (const [id, bee] of bees.entries()) bee.id = id
    if (!slow && !bees[scene.focus ?? -1]) this.trade(states)
    const before = bees.map(({state}) => state)
    for (const [id, state] of states.entries()) bees[id] = Object.assign(bees[id] ?? {id, heading: -Math.PI / 2}, {state})
    if (!this.arrange()) return
    const changed = [...bees.entries()].filter(([index, bee]) => bee.state !== before[index])
    if (changed.length || shrunk) this.seat()
    for (const [index, bee] of changed) {
      bee.flight = null
      if (slow && bee.state && before[index] === 0) this.launch(bee, guides[index], seconds)
    }
    if (slow && !again) for (const [index, guide] of Object.entries(misses)) this.launch(bees[index], guide, seconds)
    this.wake()
  }

  pick(x, y) {
    const far = (bee) => Math.hypot(bee.x - x, bee.y - y)
    const nearest = this.bees.reduce((best, bee) => far(bee) < far(best) ? bee : best, this.bees[0])
    if (nearest && far(nearest) < 2.5 * this.plan.em) this.onpick?.(this.bees.indexOf(nearest))
  }

  // Brings the plan, the backdrop and the sprites up to date. False while there is nowhere to draw.
  arrange() {
    const [width, height] = this.size ?? [], {scene, bees} = this
    if (!(scene && width > 40 && height > 40)) {
      this.layout = null
      return false
    }
    const density = Math.min(devicePixelRatio, 2), room = 10 * Math.ceil(bees.length / 10)
    const layout = [width, height, density, room].join()
    if (layout !== this.layout) {
      const resized = width !== this.plan?.width || height !== this.plan?.height
      const style = getComputedStyle(this.canvas), least = Number(style.getPropertyValue("--axes")) * parseFloat(style.fontSize)
      this.plan = new MeadowPlan(width, height, scene.sites.length, room, least || 0)
      Object.assign(this, {layout, density, look: null, sprites: {}})
      for (const bee of bees) Object.assign(bee, {flight: null}, resized && {x: undefined})
      this.seat()
    }
    const look = JSON.stringify([scene.dark, scene.sites.map(({label, ...site}) => site)])
    if (look !== this.look) this.decorate()
    this.look = look
    return true
  }

  decorate() {
    const {plan, density, scene: {sites, dark}} = this
    for (const canvas of [this.canvas, this.backdrop]) {
      const [width, height] = [Math.round(plan.width * density), Math.round(plan.height * density)]
      if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, {width, height})
    }
    const art = new MeadowArt(/** @type {CanvasRenderingContext2D} */ (this.backdrop.getContext("2d")), plan, dark)
    const best = Math.max(...sites.map(({quality}) => quality ?? 0))
    art.pen.setTransform(density, 0, 0, density, 0, 0)
    art.landscape()
    art.tree(density)
    for (const [index, site] of sites.entries()) art.site(plan.sites[index], index + 1, site, (site.quality ?? 0) / best || 0)
    this.art = new MeadowArt(this.pen, plan, dark)
    this.length = 0.88 * plan.spacing
    this.starLength = Math.max(1.25 * this.length, 2.3 * plan.em)
    this.spots = sites.map(({colour}) => MeadowArt.spot(1.22 * plan.spacing * density, colour))
  }

  // When time runs too fast to follow, bees in the same state trade names, so that only the net change
  // has to cross the meadow.
  trade(states) {
    const spare = []
    for (const bee of this.bees.filter(({state}, index) => state !== states[index])) {
      spare[bee.state] ??= []
      spare[bee.state].push(bee)
    }
    const traded = this.bees.map((bee, index) => bee.state === states[index] ? bee : spare[states[index]]?.pop())
    const left = spare.flat()
    for (const [index, bee] of traded.entries()) this.bees[index] = bee ?? left.pop()
  }

  // A dancer keeps her place while it belongs to her site, or else takes one that does.
  seat() {
    const {plan, bees} = this, territories = plan.territories(this.counts().slice(1))
    const free = territories.map((places) => new Set(places))
    const homeless = bees.filter((bee) => !free[bee.state - 1]?.delete(bee.goal))
    for (const bee of homeless) {
      const places = free[bee.state - 1] ?? [], far = ({x, y}) => Math.hypot(x - bee.x, y - bee.y)
      bee.goal = [...places].reduce((best, place) => best && far(best) <= far(place) ? best : place, /** @type {any} */ (null)) ?? plan.perch(bee.id)
      places.delete?.(bee.goal)
      if (bee.x === undefined) Object.assign(bee, bee.goal)
    }
  }

  // A flight is a list of points, evenly spaced in time: to the dancer whom she watches or round the
  // meadow, then to the site if she finds one, and back.
  launch(bee, guide, seconds) {
    const {plan} = this, points = [{x: bee.x, y: bee.y}], salt = this.painted
    const chance = (draw) => MeadowPlan.chance(bee.id + salt, draw)
    const fly = (to, count, bend) => {
      const from = points[points.length - 1], [dx, dy] = [to.x - from.x, to.y - from.y]
      for (let step = 1; step <= count; step++) {
        const part = step / count, along = part * part * (3 - 2 * part), aside = bend(along) * Math.sin(Math.PI * along)
        const [x, y] = [from.x + along * dx - aside * dy, from.y + along * dy + aside * dx]
        points.push({x: Math.max(4, Math.min(x, plan.width - 4)), y: Math.max(4, Math.min(y, plan.height - 4))})
      }
    }
    const circle = (count, radius) => {
      const {x, y} = points[points.length - 1]
      for (let step = 1; step <= count; step++) {
        const turn = 2 * Math.PI * step / count
        points.push({x: x + radius * Math.sin(turn), y: y + radius * (Math.cos(turn) - 1)})
      }
    }
    const arc = () => 0.1, wander = (along) => 0.15 * Math.sin(11 * along + 6 * chance(1)) + 0.3 * (chance(2) - 0.5)
    const site = plan.sites[bee.state - 1], leader = this.bees[guide]
    if (leader) {
      fly(leader, 14, arc)
      circle(12, 0.45 * plan.spacing)
    }
    const nowhere = {x: plan.width * (0.22 + 0.56 * chance(3)), y: plan.height * (0.62 + 0.15 * chance(4))}
    if (site || !leader) fly(site?.door ?? nowhere, guide === -1 ? 44 : 18, guide === -1 ? wander : arc)
    const found = points.length
    if (site) circle(10, 0.5 * plan.em)
    fly(bee.goal, 18, arc)
    const colour = guide !== -1 && (this.scene.sites[bee.state - 1]?.colour ?? this.art.colours.faint)
    bee.flight = {points, found, seconds, colour, traced: guide !== undefined, began: performance.now() / 1000}
  }

  wake() {
    this.request ||= requestAnimationFrame(() => {
      this.request = 0
      if (!this.unseen && this.paint(performance.now() / 1000)) this.wake()
    })
  }

  // Moves a bee on to the time `now`, and says whether she is still under way.
  move(bee, now, elapsed) {
    const {flight, goal, x, y} = bee
    const progress = flight ? Math.max(0, now - flight.began) / flight.seconds : 1
    if (progress >= 1) bee.flight = null
    if (this.calm.matches) {
      if (bee.flight) flight.reached = flight.points.length
      Object.assign(bee, goal)
      return false
    }
    if (bee.flight) {
      const along = progress * (flight.points.length - 1), index = Math.floor(along)
      flight.reached = index
      const [from, to] = [flight.points[index], flight.points[index + 1]]
      bee.x = from.x + (along - index) * (to.x - from.x)
      bee.y = from.y + (along - index) * (to.y - from.y)
    } else {
      const pull = 1 - Math.exp(-elapsed * (this.slow ? 4 : 9))
      bee.x += pull * (goal.x - x)
      bee.y += pull * (goal.y - y)
    }
    if (bee.x !== x || bee.y !== y) bee.heading = Math.atan2(bee.y - y, bee.x - x)
    return Boolean(bee.flight) || Math.hypot(goal.x - bee.x, goal.y - bee.y) > 0.15 * this.length
  }

  // The waggle dance: a shaking run towards the site, then a loop back, to the left and right in turn.
  pose(bee, length) {
    const offset = MeadowPlan.chance(bee.id), {x, y} = bee
    if (bee.flying) return [x, y, bee.heading, 1 + (this.painted >> 1) % 2]
    if (!bee.state) return [x, y, -2.1 + 1.1 * offset + 0.12 * Math.sin(1.5 * this.clock + 9 * offset), 0]
    const {door} = this.plan.sites[bee.state - 1], aim = Math.atan2(door.y - y, door.x - x)
    if (this.calm.matches) return [x, y, aim, 1]
    const rounds = this.clock / 2 + 2 * offset, part = rounds % 1, side = Math.floor(rounds) % 2 ? 1 : -1, reach = 0.2 * length
    let [ahead, aside, turn] = [reach * (part / 0.3 - 1), 0, 0.33 * Math.sin(30 * this.clock + 9 * offset)]
    if (part > 0.6) {
      const loop = Math.PI * (part - 0.6) / 0.4
      ;[ahead, aside, turn] = [reach * Math.cos(loop), side * reach * Math.sin(loop), 2 * side * loop]
    }
    const [cos, sin] = [Math.cos(aim), Math.sin(aim)]
    return [x + ahead * cos - aside * sin, y + ahead * sin + aside * cos, aim + turn, part > 0.6 ? 0 : 1]
  }

  // Without a graphics card, turning a picture costs several times as much as copying it. So each
  // heading is drawn once and kept, and copied to whole pixels.
  stamp(bee, length) {
    const {density} = this, [x, y, angle, wings] = this.pose(bee, length)
    const heading = Math.round(angle / Meadow.TURN) & (Meadow.HEADINGS - 1)
    this.sprites[length] ??= []
    const kept = this.sprites[length], place = wings * Meadow.HEADINGS + heading
    kept[place] ??= MeadowArt.bee(length * density, Meadow.WINGS[wings], heading * Meadow.TURN)
    const sprite = kept[place]
    this.pen.drawImage(sprite, Math.round(x * density - sprite.width / 2), Math.round(y * density - sprite.height / 2))
  }

  // Paints one frame, and says whether the next would differ.
  paint(now) {
    if (!this.layout) return false
    const {pen, art, plan, scene, bees, density} = this, star = bees[scene.focus ?? -1]
    const elapsed = Math.min(now - (this.paintedAt ?? now), 0.1), lively = !scene.paused && !this.calm.matches
    this.paintedAt = now
    this.clock = (this.clock ?? 0) + (lively ? elapsed : 0)
    this.painted += 1
    for (const bee of bees) bee.flying = this.move(bee, now, elapsed)

    pen.resetTransform()
    pen.drawImage(this.backdrop, 0, 0)
    for (const bee of bees) {
      if (!bee.state || (bee.flying && bee.flight?.reached < bee.flight?.found)) continue
      // At speed, a dancer's colour is in its place before she is, so that the crowds stay distinct.
      const spot = this.spots[bee.state - 1], {x, y} = this.slow ? bee : bee.goal
      pen.drawImage(spot, Math.round(x * density - spot.width / 2), Math.round(y * density - spot.height / 2))
    }
    pen.setTransform(density, 0, 0, density, 0, 0)
    const traced = bees.filter((bee) => bee.flight?.traced && bee !== star).slice(0, Meadow.MOST_TRAILS)
    for (const bee of star?.flight?.traced ? [...traced, star] : traced) {
      const {points, reached, found, colour} = bee.flight, fading = Math.min(1, 3 * (1 - reached / points.length))
      art.trail(points.slice(0, Math.min(reached + 1, found)), colour, (bee === star ? 1 : 0.65) * (bee.flying ? fading : 1))
    }
    pen.resetTransform()
    for (const flying of [false, true]) {
      for (const bee of bees) if (bee.flying === flying && bee !== star) this.stamp(bee, this.length)
    }
    for (const {x, ground, across} of plan.sites) {
      // Bees pass behind the signs.
      const [left, top, wide, tall] = [x - across / 2, ground + 0.1 * plan.em, across, 3.4 * plan.em].map((length) => Math.round(length * density))
      pen.drawImage(this.backdrop, left, top, wide, tall, left, top, wide, tall)
    }
    pen.setTransform(density, 0, 0, density, 0, 0)
    const counts = this.counts()
    for (const [index, {label}] of scene.sites.entries()) art.count(plan.sites[index], label ?? `${counts[index + 1]} dancing`)
    if (scene.resting !== "") art.label(scene.resting ?? `${counts[0]} passive`, plan.sign.x, plan.sign.y)
    if (star) {
      pen.resetTransform()
      this.stamp(star, this.starLength)
      pen.setTransform(density, 0, 0, density, 0, 0)
      const radius = 0.8 * this.starLength
      art.ring(star.x, star.y, radius)
      if (scene.caption) art.caption(scene.caption, star.x, star.y, radius)
    }
    return lively || bees.some(({flying}) => flying)
  }
}
