// Items that show something, and the clock that paces an animation.

import {children, KINDS, make, write} from "./dom.js"

const FRAME_MS = 15
const LOST_FRAME_MS = 3000

KINDS.text = (item) => {
  const lead = make("span"), detail = make("span", {className: "detail"}), element = make(item.tag ?? "p", {}, ...item.led ? [lead, detail] : [])
  return {
    element,
    update(item) {
      element.ariaLive = item.live ? "polite" : null
      if (item.led) {  // Its first line stands out from the others.
        const [first, ...others] = item.text.split("\n")
        write(lead, first)
        write(detail, others.map((line) => `\n${line}`).join(""))
      } else write(element, item.text)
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
  // Folding hides only the items that it lists as `folded`, if it has such a list.
  const summary = make("summary"), fold = make("details", {}, summary, item.folded ? "" : body)
  return {
    element: item.folded ? make("div", {className: "fold"}, fold, body) : fold,
    update(item) {
      write(summary, item.summary)
      show(item.items)
      for (const child of /** @type {Iterable<HTMLElement>} */ (body.children)) child.classList.toggle("folded", Boolean(item.folded?.includes(child.dataset.key)))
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

// Plays the frames that were sent ahead, and asks for more before they run out. A hidden or closed
// tab gets no animation frames and a cleared cell has no element, so both stop asking.
KINDS.clock = (item, form) => {
  const element = make("span", {hidden: true}), {screen} = form
  let latest = item, awaited = false, askedAt = 0, askAt = 0, showAt = 0, running = false
  /** Returns how many frames are left. @param {number} now */
  const play = (now) => {
    const {reel, steps = [], gap} = latest, [seenReel, seenStep] = form.seen ?? [0, 0]
    const left = steps.filter((/** @type {number} */ step) => reel !== seenReel || step > seenStep)
    // A request acts on the frame that was on screen when it left, so that one stays.
    if (!left.length || screen.flight?.seen) {
      showAt = Math.max(showAt, now + FRAME_MS)
    } else if (now < showAt) {
      showAt = Math.min(showAt, now + gap)  // She may have raised the speed.
    } else {
      const due = Math.min(1 + Math.floor((now - showAt) / gap), left.length)  // A slow screen skips some.
      showAt = Math.max(showAt + due * gap, now)
      form.seen = [reel, left.splice(0, due)[due - 1]]
      for (const each of screen.forms.values()) each.turn?.()
    }
    return left.length
  }
  /** @param {number} now */
  const work = (now) => {
    if (!latest.playing || !element.isConnected || play(now) > (latest.lead ?? 0)) return
    if (now < askAt || now - askedAt < (awaited ? LOST_FRAME_MS : latest.wait ?? 0)) return
    form.tick()
    awaited = true
    askedAt = now
    askAt = Math.max(askAt + FRAME_MS, now)
  }
  /** @param {number} now */
  const loop = (now) => {
    running = latest.playing && !form.ended.aborted
    if (!running) return
    requestAnimationFrame(loop)
    setTimeout(work, 0, now)  // After this painting, or the next frame would replace one that is not painted.
  }
  form.pace = (item) => {
    // A tick that was on its way at a pause is never answered.
    awaited &&= item.playing && item.served === latest.served
    latest = item
    form.playing = item.playing
    form.bundled = Boolean(item.steps)
    if (item.playing && !running) {
      running = true
      requestAnimationFrame(loop)
    }
  }
  return {element, update: form.pace, remove: () => form.pace?.({...latest, playing: false})}
}
