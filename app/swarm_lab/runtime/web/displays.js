// Items that show something, and the clock that paces an animation.

import {children, KINDS, make, write} from "./dom.js"

const FRAME_MS = 15
const MOST_AWAITED = 2  // One frame is computed while the other is painted.
const LOST_FRAME_MS = 3000

KINDS.text = (item) => {
  const element = make(item.tag ?? "p")
  return {
    element,
    update(item) {
      element.ariaLive = item.live ? "polite" : null
      write(element, item.text)
      element.classList.toggle("stale", Boolean(item.stale))
      element.title = item.help ?? ""
      element.ariaLevel = item.level ?? null
    },
  }
}

KINDS.group = (item, form) => {
  const body = make("div", {className: `group ${item.layout ?? ""}`})
  const show = children(body, form)
  if (!item.summary) return {element: body, update: (item) => show(item.items)}
  const summary = make("summary")
  return {
    element: make("details", {}, summary, body),
    update(item) {
      write(summary, item.summary)
      show(item.items)
    },
  }
}

KINDS.legend = () => {
  const element = make("ul", {className: "legend"})
  const update = ({entries}) => {
    while (element.children.length > entries.length) element.lastChild.remove()
    entries.forEach(([mark, label, colour, detail], index) => {
      const entry = element.children[index] ?? element.appendChild(make("li", {}, make("i"), make("span"), make("small")))
      entry.firstChild.className = mark
      entry.firstChild.style.setProperty("--mark", String(colour))
      write(entry.children[1], label)
      write(entry.lastChild, detail ? ` ${detail}` : "")
    })
  }
  return {element, update}
}

KINDS.progress = () => {
  const bar = make("progress", {max: 1, ariaLabel: "Computing"}), count = make("small", {className: "so-far"})
  const element = make("div", {}, bar, count)
  return {
    element,
    update({value, text}) {
      element.hidden = bar.hidden = value === null
      if (value) bar.value = value
      else bar.removeAttribute("value")
      write(count, text ?? "")
    },
  }
}

// Asks for frames as they arrive. A hidden or closed tab gets no animation frames and a cleared cell
// has no element, so both stop asking.
KINDS.clock = (item, form) => {
  const element = make("span", {hidden: true})
  let latest = item, awaited = 0, askedAt = 0, dueAt = 0, running = false
  const loop = (now) => {
    running = latest.playing && !form.ended.aborted
    if (!running) return
    requestAnimationFrame(loop)
    if (now - askedAt > LOST_FRAME_MS) awaited = 0
    if (awaited >= MOST_AWAITED || now < dueAt || now - askedAt < (latest.wait ?? 0) || !element.isConnected) return
    form.tick()
    awaited += 1
    askedAt = now
    dueAt = Math.max(dueAt + FRAME_MS, now)
  }
  form.pace = (item) => {
    // Ticks that were on their way at a pause are never answered.
    awaited = item.playing ? Math.max(0, awaited - (item.served - latest.served)) : 0
    latest = item
    form.playing = item.playing
    if (item.playing && !running) {
      running = true
      requestAnimationFrame(loop)
    }
  }
  return {element, update: form.pace, remove: () => form.pace?.({...latest, playing: false})}
}
