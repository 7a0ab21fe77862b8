// A screen that is kept up by Python, on a served page or in a notebook: `runtime/live_screen.py`.

import {joinNotebook} from "./notebook.js"
import {Parts} from "./parts.js"
import {Screen} from "./screen.js"
import {obey} from "./takeaway.js"

const SILENCE_MS = 25_000
const TOO_OLD = "This browser is too old. Swarm Lab needs Safari or iOS 16.4, Chrome or Edge 111, Firefox 121, or later."

/** @param {{model: any, view: any, el: HTMLElement}} component */
export function connect({model, view, el}) {
  if (!document.adoptedStyleSheets) return void el.append(document.getElementById("opening") ? "" : TOO_OLD)
  const parts = new Parts()
  let count = -1, lacking = false, watchdog = 0, direct = false
  const line = window.directLine
  const send = (/** @type {object} */ request) => direct ? line?.send(JSON.stringify(request)) : model.send_msg(request)
  const screen = new Screen(el, (request) => {
    screen.dispatchEvent(new Event("asked"))
    if ("tick" in request) return send(request)
    // A request with nothing to do says which message the browser has, so as to get what it lacks.
    send(request.actions.length && !lacking ? request : {...request, has: lacking ? -1 : count, direct: Boolean(line)})
    clearTimeout(watchdog)
    watchdog = setTimeout(() => {  // A dead connection can look alive.
      window.dispatchEvent(new Event("swarm-lab-silence"))
      screen.greet()
    }, SILENCE_MS + screen.sending)
  })
  /** @param {string} text @param {boolean} [first] */
  const hear = (text, first) => {
    const news = JSON.parse(text)
    // Once the news is drawn, for a picture must show it.
    if (!first) for (const message of news.told ?? []) queueMicrotask(() => obey(screen, message))
    if (news.count <= count) return
    const state = parts.take(news.root, news.parts), asked = lacking && screen.flight?.id !== news.ack
    lacking = !state
    if (state) {
      count = news.count
      screen.show(state, news.ack ?? "")
      if (!screen.flight) clearTimeout(watchdog)
    } else if (!asked) {
      screen.greet()
    }
  }
  // A notebook would send each message straight back, and that echo would undo newer ones.
  view.model.data.setv({syncable: false}, {silent: true})
  view.model.document.on_event("connection_lost", () => window.dispatchEvent(new Event("swarm-lab-silence")))
  model.on("news", () => hear(model.news))
  if (line) {
    line.hear = (text) => {
      direct = true
      hear(text)
    }
  }
  model.on("remove", () => {
    screen.life.abort()
    clearTimeout(watchdog)
  })
  hear(model.news, true)
  if (!screen.box?.classList.contains("page")) joinNotebook(screen)
  screen.greet()
}
