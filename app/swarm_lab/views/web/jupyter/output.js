// A view's output in Jupyter is followed by its picture and its caption. The view shows while its
// kernel is there, and otherwise the picture does. Where scripts do not run, the view is empty.
// A plot that needs no kernel has no `plotId`, and shows wherever Bokeh is loaded.

function tendOutput(holder, plotId) {
  const output = holder?.closest(".jp-OutputArea-child"), cell = output?.closest(".jp-Cell")
  if (!cell) return
  const isExported = !document.getElementById("jupyter-config-data")
  const note = Object.assign(document.createElement("p"), {className: "swarm-lab-note", role: "status"})
  holder.before(note)
  const showPicture = (why) => {
    output.dataset.swarmLab = "picture"
    if (isExported || !plotId) return
    note.textContent = `${why} To bring it to life, select this cell, choose ` +
      "Run ▸ Run All Above Selected Cell, and then run this cell."
  }
  const showView = () => {
    output.dataset.swarmLab = "view"
    note.textContent = ""
  }

  if (cell.querySelector(".jp-InputPrompt")?.textContent.includes("*")) {
    showView()
    keepInSight(holder, cell)
  } else if (!plotId && window.Bokeh) {
    showView()
  } else {
    showPicture("This is a saved picture of the view.")
  }
  if (isExported || !plotId) return
  holder.addEventListener("swarm-lab-answer", showView)

  // JupyterLab's PyViz extension forgets a plot's kernel when that restarts or dies.
  const kernel = () => window.PyViz?.kernels?.[plotId]
  let known = false
  const watch = setInterval(() => {
    if (kernel()) return void (known = true)
    clearInterval(watch)
    if (known) showPicture("Python has restarted or stopped, so this is only a picture of the view.")
  }, 400)
}

// Shift+Enter scrolls to the next cell before the view has a size. Follow the view as it takes
// shape, until the student does something else.
function keepInSight(holder, cell) {
  const follow = () => {
    const next = cell.nextElementSibling
    if (![cell, next].some((each) => each?.classList.contains("jp-mod-active"))) return
    // Each call moves as little as it can, so the last comes first if not all of them fit.
    for (const part of [next, holder.closest(".jp-OutputArea"), holder]) {
      part?.scrollIntoView({block: "nearest", behavior: "instant"})
    }
  }
  const observer = new ResizeObserver(() => requestAnimationFrame(follow))
  observer.observe(cell)
  const stop = new AbortController()
  stop.signal.onabort = () => observer.disconnect()
  for (const type of ["wheel", "pointerdown", "keydown"]) {
    window.addEventListener(type, () => stop.abort(), {capture: true, passive: true, signal: stop.signal})
  }
}
