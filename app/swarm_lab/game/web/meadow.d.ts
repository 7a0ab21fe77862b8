// The dashboard's meadow, which routes.py serves as meadow.js. ui/web/meadow.js explains a scene.

export class Meadow {
  constructor(element: HTMLElement)
  show(scene: {
    sites: {colour: string, quality: number | null, label?: string}[], states: number[],
    guides?: Record<number, number>, misses?: Record<number, number>,
    moment: string, paused: boolean, seconds: number, resting: string, alt: string,
  }): void
}
