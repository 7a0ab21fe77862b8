// The speaker's notes, in a window of their own. Only that window is sent them; the talk tells it
// where it has got to, over a channel that does not leave her browser.

import {KINDS, make} from "../../runtime/web/dom.js"

/** @import {Item} from "../../runtime/web/dom.js" */

const READ_MS = 1500
const channel = () => new BroadcastChannel(`swarm-lab-talk ${location.pathname}`)
const WAITING = "Open the talk in another window of this browser, and these notes will follow it."
const REFUSED = "These notes are the speaker's. Their address is in the terminal where the talk was started."

/** The talk's end. @param {() => number[]} place @param {(key: string) => void} press @param {AbortSignal} ended */
export function toNotes(place, press, ended) {
  const line = channel(), talk = Math.random()
  let told = ""
  const tell = (again = false) => {
    if (again || told !== String(place())) line.postMessage({talk, at: place()})
    told = String(place())
  }
  line.onmessage = ({data}) => data.key ? data.talk === talk && press(data.key) : data.asking && tell(true)
  ended.addEventListener("abort", () => line.close())
  tell()
  return {tell, open: () => window.open("?notes", "swarm-lab-notes", "popup,width=760,height=560")}
}

KINDS.notes = (item, form) => {
  const element = make("div", {className: "notes"}), line = channel()
  let {slides} = item, heard = /** @type {Item | undefined} */ (undefined)
  const draw = () => {
    const [at, step, dark] = heard?.at ?? [0, 0], slide = slides[at], next = slides[at + 1]
    if (!slide || !heard) return element.replaceChildren(make("p", {}, slides.length ? WAITING : REFUSED))
    const steps = slide.hidden.length > 1 ? `, step ${step + 1} of ${slide.hidden.length}` : ""
    element.replaceChildren(
      make("small", {}, `Slide ${at + 1} of ${slides.length}${steps}`, dark ? make("strong", {}, " · The screen is blank") : ""),
      make("h2", {}, slide.title),
      make("p", {className: "said", dir: "auto"}, slide.notes || "No notes for this slide."),
      ...[...slide.problems, ...slide.remarks].map((words) => make("small", {}, words)),
      make("p", {className: "next"}, next ? `Next: ${next.title}` : "This is the last slide."),
    )
  }
  line.onmessage = ({data}) => {
    if (data.at) heard = data
    draw()
  }
  line.postMessage({asking: true})
  // Her clicker types into whichever window has the focus.
  window.addEventListener("keydown", (event) => {
    if (!heard || event.ctrlKey || event.metaKey || event.altKey || !/^(Page.*|Arrow(Left|Right)|Home|End|Enter|[\db. ])$/.test(event.key)) return
    event.preventDefault()
    line.postMessage({talk: heard.talk, key: event.key})
  })
  setInterval(() => form.set("read", null), READ_MS)  // She may have edited the file.
  return {
    element,
    update(item) {
      if (item.slides !== slides || !element.firstChild) queueMicrotask(draw)
      slides = item.slides
    },
  }
}
