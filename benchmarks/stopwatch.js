// Runs before a page's own scripts, and notes in the page's own time when its plots are painted.
window.stopwatch = {
  // The last key press or release of the mouse, and the first painting of a plot that has data.
  acted: 0,
  firstPlot: 0,
  // For each plot that was painted with new data: {time, plot, layers that were new}.
  paints: [],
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

function hook() {
  const view = window.Bokeh?.Models?.Figure?.prototype.default_view.prototype
  if (!view) return
  clearInterval(waiting)
  added.disconnect()
  const connect = view.connect_signals
  view.connect_signals = function () {
    connect.call(this)
    follow(this)
  }
}
// A page that adds Bokeh's script by itself may make a plot before any timer.
const waiting = setInterval(hook, 1), added = new MutationObserver(hook)
added.observe(document, {childList: true, subtree: true})

// Notes in `looks` what the opening tab says, whenever that may have changed since the last input.
stopwatch.watch = (screen) => {
  const deep = (root) => [...root.querySelectorAll("*")].flatMap((each) => each.shadowRoot ? [each, ...deep(each.shadowRoot)] : [each])
  const [[headline], titles, bars] = ["headline", "title", "progress"].map((key) => deep(screen).filter((each) => each.dataset.key === key))
  let moved = 0
  addEventListener("input", () => { [moved, stopwatch.looks] = [performance.now(), []] }, true)
  const look = () => screen.ariaBusy === "false" && stopwatch.looks?.push([
    (performance.now() - moved) / 1000,
    {text: headline.textContent, stale: headline.classList.contains("stale")},
    bars.map((bar, at) => [titles[at].textContent, {value: bar.hidden ? null : 0, text: bar.textContent}]),
  ])
  for (const each of [screen, headline, ...bars]) {
    new MutationObserver(look).observe(each, {attributes: true, childList: true, subtree: true})
  }
}
