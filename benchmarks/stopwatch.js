// Runs before a page's own scripts, and notes in the page's own time when its plots are painted.
window.stopwatch = {
  // The last key press or release of the mouse, and the first painting of a plot that has data.
  acted: 0,
  firstPlot: 0,
  // For each plot that was painted with new data: {time, plot, layers that were new}.
  paints: [],
  // For each request of a form, the milliseconds until its answer arrived.
  answers: [],
}
const send = WebSocket.prototype.send
WebSocket.prototype.send = function (message) {
  const [, id] = /\["id","([^"]+)"\],\["actions"/.exec(message) ?? [], began = performance.now()
  const hear = (event) => {
    if (typeof event.data !== "string" || !event.data.includes(id)) return
    stopwatch.answers.push(event.timeStamp - began)
    this.removeEventListener("message", hear)
  }
  if (id) this.addEventListener("message", hear)
  send.call(this, message)
}
for (const type of ["keydown", "pointerup"]) {
  addEventListener(type, (event) => { stopwatch.acted = event.timeStamp }, true)
}

function follow(view) {
  const changed = new Set(), {name, id, renderers} = view.model
  renderers.forEach((renderer, index) =>
    renderer.data_source.properties.data.change.connect(() => changed.add(renderer.name ?? index)))
  view.repainted.connect(() => {
    const time = performance.now()
    if (renderers.some((renderer) => renderer.data_source.length > 2 || renderer.data_source.data.image?.[0].length > 4)) stopwatch.firstPlot ||= time
    if (changed.size) stopwatch.paints.push({time, plot: name ?? id, layers: [...changed]})
    changed.clear()
  })
}

const waiting = setInterval(() => {
  const view = window.Bokeh?.Models?.Figure?.prototype.default_view.prototype
  if (!view) return
  clearInterval(waiting)
  const connect = view.connect_signals
  view.connect_signals = function () {
    connect.call(this)
    follow(this)
  }
}, 1)
