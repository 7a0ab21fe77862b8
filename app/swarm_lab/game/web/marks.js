// @ts-check
// Where to put round marks so that none hides another, or another's true place.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {Point & {r: number}} Disc */

const DIRECTIONS = 12, RINGS = 12

/**
 * A mark stays on its point if there is room, and otherwise takes the nearest free place.
 * @param {Point[]} points The first has first choice.
 * @param {number} radius
 * @param {Disc[]} taken What else must stay in sight.
 * @param {{left: number, right: number, top: number, bottom: number}} frame
 * @returns {Point[]}
 */
export function placeMarks(points, radius, taken, {left, right, top, bottom}) {
  const discs = [...taken]
  /** @param {Point} place */
  const inside = ({x, y}) => x >= left && x <= right && y >= top && y <= bottom
  return points.map((point) => {
    const dots = points.filter((other) => other !== point).map(({x, y}) => ({x, y, r: 0.3 * radius}))
    /** @param {Point} place */
    const free = ({x, y}) => [...discs, ...dots].every((disc) => Math.hypot(disc.x - x, disc.y - y) >= 1.15 * radius + disc.r)
    const around = Array.from({length: DIRECTIONS * RINGS}, (_, index) => {
      const distance = radius * (2.4 + Math.floor(index / DIRECTIONS))
      const angle = 2 * Math.PI * (index - 1.5) / DIRECTIONS  // Never along the error bars.
      return {x: point.x + distance * Math.cos(angle), y: point.y + distance * Math.sin(angle)}
    })
    const {x, y} = [point, ...around.filter(inside)].find(free) ?? point
    discs.push({x, y, r: radius})
    return {x, y}
  })
}
