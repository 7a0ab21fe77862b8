// Where things stand in a meadow of a given size, in CSS pixels. Nothing here draws or moves.

export class MeadowPlan {
  // A number from 0 to 1 that is always the same for the same arguments.
  static chance(index, salt = 0) {
    const wave = Math.sin(index * 127.1 + salt * 311.7 + 1) * 43758.5453
    return wave - Math.floor(wave)
  }

  /** @param {number} width @param {number} height @param {number} sites @param {number} bees @param {number} least the smallest type */
  constructor(width, height, sites, bees, least = 0) {
    this.least = least
    this.width = width
    this.height = height
    const wide = width > 2.1 * height
    const rows = [0, 1, 1, 1, 2, 2, 2, 2, 3][sites] ?? Math.ceil(sites / 3)
    // The size of the type, and the unit of everything else.
    this.em = Math.min(width / 29, height / Math.max(wide ? 21 : 24, 8 * rows + 2), Math.sqrt(width * height) / 35)
    this.horizon = Math.min(0.17 * height, 5 * this.em)
    const radius = Math.min(3.1 * this.em, 0.085 * width)
    const top = Math.max(4.9 * this.em, Math.min(0.42 * height - 1.9 * radius, 7.5 * this.em))
    this.swarm = {x: width / 2, y: top + 1.15 * radius, top, radius, length: 2.5 * radius}
    this.sign = {x: width / 2, y: top - 2.1 * this.em}
    this.sites = this.ring(sites, rows, wide)
    // Places to dance, as far apart as leaves room for every bee.
    this.spacing = this.em * (bees > 10 ? 2.3 : 3)
    this.places = this.honeycomb()
    while (this.places.length < 1.75 * bees && this.spacing > 2) {
      this.spacing *= 0.95
      this.places = this.honeycomb()
    }
  }

  // The sites run down the left, along the bottom and up the right.
  ring(count, rows, wide) {
    const {width, height, em, swarm} = this
    const [across, tall] = [6.9 * em, 7.7 * em]
    const low = height - tall / 2 - 0.35 * em, high = Math.min(this.horizon + tall / 2 - 1.5 * em, low - (rows - 1) * tall)
    const below = count - 2 * rows, edge = Math.max(across / 2 + 0.3 * em, 0.07 * width, width / 2 - 1.3 * height)
    const lowest = below && width < (below + 2.6) * across ? Math.max(low - tall, high + (rows - 1) * tall) : low
    const side = Array.from({length: rows}, (_, row) => {
      const along = rows > 1 ? row / (rows - 1) : 0.4, slack = Math.max(0, lowest - high - (rows - 1) * tall * 1.15)
      return high + along * (lowest - high) + (rows > 1 ? (0.12 - 0.4 * along) * slack : 0)
    })
    const gap = Math.max(across + 0.3 * em, (width - 2 * edge) / (below + 1))
    const places = [
      ...side.map((y) => [edge, y]),
      ...Array.from({length: below}, (_, index) => [width / 2 + (index - (below - 1) / 2) * gap, low]),
      ...side.reverse().map((y) => [width - edge, y]),
    ]
    // In a low meadow, a site right under the swarm would leave its dancers no room.
    if (wide && below === 1) places[rows][0] -= 0.17 * (width - 2 * edge)
    return places.map(([x, y]) => {
      const ground = y + tall / 2 - 3.55 * em, door = {x, y: ground - 1.5 * em}
      const angle = Math.atan2(door.y - swarm.y, x - swarm.x), far = Math.hypot(x - swarm.x, door.y - swarm.y)
      const out = (far + 1.2 * swarm.radius - 2 * em) / 2
      const stage = {x: swarm.x + out * Math.cos(angle), y: swarm.y + out * Math.sin(angle)}
      return {x, y, across, tall, ground, door, angle, stage}
    })
  }

  // The middle of each site's crowd: its stage, unless larger crowds or the swarm push it aside.
  centres(counts) {
    const {swarm, width, height, spacing, em} = this
    const crowds = this.sites.map(({stage}, site) => ({...stage, stage, radius: 0.56 * spacing * Math.sqrt(counts[site])}))
    const part = (crowd, other, gap, share) => {
      const [dx, dy] = [crowd.x - other.x, crowd.y - other.y], far = Math.hypot(dx, dy) || 1
      const push = share * Math.max(0, crowd.radius + other.radius + gap - far) / far
      crowd.x += push * dx
      crowd.y += push * dy
    }
    const boxes = this.sites.map(({x, y}) => ({x, y, radius: 3 * em}))
    for (let round = 0; round < 24; round++) {
      for (const crowd of crowds) {
        crowd.x += 0.12 * (crowd.stage.x - crowd.x)
        crowd.y += 0.12 * (crowd.stage.y - crowd.y)
        for (const other of crowds) if (other !== crowd && other.radius) part(crowd, other, spacing, 0.5 * other.radius / (crowd.radius + other.radius))
        for (const box of boxes) part(crowd, box, 0, 0.15)
        part(crowd, swarm, 0, 0.3)
        crowd.x = Math.max(crowd.radius, Math.min(crowd.x, width - crowd.radius))
        crowd.y = Math.min(Math.max(crowd.y, swarm.top + 0.7 * crowd.radius), height - crowd.radius)
      }
    }
    return crowds
  }

  // For each site, the places of `counts[site]` dancers, innermost first. Small crowds choose first,
  // so that a large one flows round them.
  territories(counts) {
    const free = new Set(this.places), claimed = []
    const crowds = this.centres(counts).map((centre, site) => ({...centre, site}))
    for (const {x, y, site} of crowds.sort((a, b) => a.radius - b.radius)) {
      const ranked = Array.from(free, (place) => ({place, far: (place.x - x) ** 2 + (place.y - y) ** 2}))
      claimed[site] = ranked.sort((a, b) => a.far - b.far).slice(0, counts[site]).map(({place}) => place)
      for (const place of claimed[site]) free.delete(place)
    }
    return claimed
  }

  honeycomb() {
    const {width, height, spacing, swarm, em} = this, half = 0.55 * spacing, places = []
    const [left, right] = [this.sites[0].x - 2 * em, this.sites[this.sites.length - 1].x + 2 * em]
    for (let row = 0, y = Math.max(this.horizon, swarm.top - em) + half; y < height - half; row++, y += 0.87 * spacing) {
      for (let x = Math.max(half, left) + (row % 2) * spacing / 2; x < Math.min(width - half, right); x += spacing) {
        const onSite = this.sites.some((site) => Math.abs(x - site.x) < site.across / 2 + half && Math.abs(y - site.y) < site.tall / 2 + half)
        const onSwarm = Math.hypot((x - swarm.x) / (1.1 * swarm.radius + half), (y - swarm.y) / (0.58 * swarm.length + half)) < 1
        const onTree = y < swarm.top + half && Math.abs(x - swarm.x) < 7 * em
        if (!(onSite || onSwarm || onTree)) places.push({x, y})
      }
    }
    return places
  }

  // Half the swarm's width, from 0 at the branch to 1 at the tip.
  girth(down) {
    return this.swarm.radius * Math.sin(Math.PI * (0.17 + 0.83 * down) ** 0.9) ** 0.62
  }

  // A bee's own spot on the swarm. Any number of them, taken in order, covers it evenly.
  perch(index) {
    const down = 0.08 + 0.84 * ((0.45 + index * 0.7548777) % 1) ** 1.15, side = 2 * ((0.5 + index * 0.5698403) % 1) - 1
    return {x: this.swarm.x + 0.88 * side * this.girth(down), y: this.swarm.top + down * this.swarm.length}
  }
}
