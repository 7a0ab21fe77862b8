// What the server sends: see screens.py, debrief.py and the facts in routes.py.

export type Choice = "explore" | "follow" | "dance" | "stop"
export type Variant = "alone" | "listening" | "blind"
export type Clock = {game: number, variant: Variant, round: number, rounds: number, paused: boolean, seconds: number, left: number}

export type Bee = Clock & {
  phase: "play", player: number, site: number, colour: string, impression: number | null,
  last: {choice: Choice, own: boolean} | null, options: Choice[], chosen: Choice | null,
}
export type Phone = Bee | {phase: "lobby" | "waiting" | "over", player: number}

export type Options = {variant: Variant, bees: number, rounds: number, seconds: number, hidden: boolean}
type Room = {
  options: Options, joined: number, connected: number, size: number, finished: number[],
  crowded: boolean, trouble: string, refused?: string, addresses?: string[],
}
export type Play = Room & Clock & {
  phase: "play", people: number, answered: number, waiting: number, flood: number | null, can_flood: boolean,
  dancing: number, states?: number[], guides?: Record<number, number>, misses?: Record<number, number>,
}
export type Projector = Play | Room & {phase: "lobby" | "debrief"}

export type Facts = {
  urls: string[], codes: string[], rehearsal: boolean, colours: string[], per_address: number,
  ranges: Record<string, [label: string, min: number, max: number]>, band: number, level: number,
}

export type Estimate = {value: number, low: number, high: number, choices: number}
export type Unknown = {reason: string}
export type Site = {
  quality: number, final: number, best: boolean, stops: number, choices: number,
  race: number[], mean: number[], low: number[], high: number[],
}
export type Game = {
  game: number, variant: Variant, bees: number, rounds: number, flood: number | null, chance: string,
  headline: string, detail: string, outcome: string, link: string, sites: Site[],
  lam: Estimate | Unknown, mu: Estimate | Unknown, robots: [lam: number, mu: number],
}
export type Band = {colour: string, path: string}
