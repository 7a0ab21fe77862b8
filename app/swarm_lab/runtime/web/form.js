// A form's traffic with the server: one request in flight, and behind it only the newest values.

const SILENCE_MS = 25_000
const WORDS_MS = 125
const forms = new Set()

// Resolves once the server has answered every form.
async function settled() {
  while ([...forms].some((form) => form.busy())) await new Promise((wake) => setTimeout(wake, 15))
}

export function render({model, view, el}) {
  const name = Math.random().toString(36).slice(2)
  const life = new AbortController()
  let queue = [], flight = null, count = 0, watchdog, noteWaiting

  const send = (extra = {}) => {
    body.ariaBusy = Boolean(form.busy() || extra.hello)
    if (flight || !(queue.length || extra.hello)) return
    flight = {id: `${name}-${++count}`, actions: queue.splice(0, 20), ...extra}
    model.send_msg(flight)
    watchdog = setTimeout(() => {
      // A dead connection can look alive, so silence counts as losing it.
      window.dispatchEvent(new Event("swarm-lab-silence"))
      flight = null
      send()
    }, SILENCE_MS)
  }
  const form = {
    view,
    root: el,
    errors: {},
    removed: false,
    ended: life.signal,
    busy: () => Boolean(flight || queue.length),
    awaits: (key) => [...queue, ...(flight?.actions ?? [])].some(([other]) => other === key),
    tick() {
      noteWaiting?.(true)
      model.send_msg({tick: true})
    },
    press(key, value) {
      queue.push([key, value])
      noteWaiting?.(true)
      send()
    },
    set(key, value) {
      queue = queue.filter(([other]) => other !== key)
      form.press(key, value)
    },
  }

  const body = make("div", {className: "items"})
  const show = children(body, form)
  let shownAt = -Infinity, showLater
  const update = () => {
    const state = JSON.parse(model.state)
    const answered = flight && state.ack === flight.id
    if (answered) {
      clearTimeout(watchdog)
      flight = null
      requestAnimationFrame(() => send())  // The plots get to paint before the next value goes.
    }
    if (!flight) noteWaiting?.(false)
    form.errors = state.errors
    form.pace?.(state.items.find(({kind}) => kind === "clock"))
    // New words cost a layout of the page, and nobody reads them at an animation's rate.
    const wordy = !answered && !model.css_classes.includes("display")
    const wait = wordy && [...forms].some((each) => each.playing) ? shownAt + WORDS_MS - performance.now() : 0
    clearTimeout(showLater)
    if (wait > 0) return void (showLater = setTimeout(update, wait))
    shownAt = performance.now()
    show(state.items)
  }
  forms.add(form)
  model.on("state", update)
  model.on("msg:custom", (message) => obey(form, message))
  model.on("remove", () => {
    form.removed = true
    life.abort()
    forms.delete(form)
    clearTimeout(watchdog)
  })
  update()
  el.append(body)
  if (model.css_classes.includes("head")) watchCard(form, body)
  const isPage = view.model.document.roots().some((root) => root.css_classes?.includes("page"))
  if (!isPage) {
    stopEchoes(view)
    passShortcuts(body)
    noteWaiting = warnOfSilence(el, () => send({hello: true}))
    send({hello: true})  // A notebook drops what the kernel sends before its output is on screen.
  }
  joinHost(form, isPage)
}
