// A view's output in Jupyter is followed by its picture and its caption. The view shows while its
// kernel is there, and otherwise the picture does. Where scripts do not run, the view is empty.
// A plot that needs no kernel has no `plotId`, and shows wherever Bokeh is loaded.

const SCRIPTS_MS = 2500
const LAST_PICTURE_MS = 30_000
// JupyterLab ignores a save while another is under way, and gives a script no sign of that.
const SAVES_MS = [0, 3000, 10_000]

// biome-ignore lint/correctness/noUnusedVariables: outputs.py appends the call
function tendOutput(holder, plotId, kept) {
  const output = holder?.closest(".jp-OutputArea-child"), cell = output?.closest(".jp-Cell")
  if (!cell) return
  const isExported = !document.getElementById("jupyter-config-data")
  const note = Object.assign(document.createElement("p"), {className: "swarm-lab-note", role: "status"})
  holder.before(note)
  const revival = () => Number(cell.dataset.windowedListIndex) === 0
    ? "To bring it to life, run this cell."
    : "To bring it to life, select this cell, choose Run ▸ Run All Above Selected Cell, and then run this cell."
  const show = (what, words = "") => {
    output.dataset.swarmLab = what
    note.textContent = isExported ? "" : words
  }
  const showView = () => show("view")
  const showPicture = (why) => show("picture", plotId ? `${why} ${revival()}` : "")

  if (cell.querySelector(".jp-InputPrompt")?.textContent.includes("*")) {
    showView()
    keepInSight(holder, cell)
    setTimeout(() => window.Bokeh || show("picture", "The plotting scripts are missing from this page. To load them, " +
      "run swarm_lab.extension(), which is in a lesson's first code cell. Then run this cell again."), SCRIPTS_MS)
  } else if (!plotId && window.Bokeh) {
    showView()
  } else {
    showPicture(`This is a saved ${kept}.`)
  }
  if (isExported || !plotId) return
  holder.addEventListener("swarm-lab-answer", showView)
  holder.addEventListener("swarm-lab-unanswered", ({detail}) => { detail.advice = revival() })
  output.toggleAttribute("data-swarm-lab-remote", !["localhost", "127.0.0.1", "[::1]"].includes(location.hostname))
  saveLatePictures(holder, cell)

  // JupyterLab's PyViz extension forgets a plot's kernel when that restarts or dies.
  const kernel = () => window.PyViz?.kernels?.[plotId]
  let known = false
  const watch = setInterval(() => {
    known ||= Boolean(kernel())
    if (kernel()) return
    clearInterval(watch)
    if (known) showPicture(`Python has restarted or stopped, so this is only a saved ${kept}.`)
  }, 400)
}

// A picture follows its view by a moment. If the notebook was saved in that moment, save it again.
function saveLatePictures(holder, cell) {
  const area = holder.closest(".jp-OutputArea"), notebook = cell.closest(".jp-Notebook")
  const caption = () => area.querySelector(".swarm-lab-caption")
  const life = new AbortController(), options = {capture: true, passive: true, signal: life.signal}
  let touchedAt = -Infinity, isSaved = false, shown = caption(), timers = []
  const notice = (event) => {
    if (!event.isTrusted) return
    const isKey = event.key === "s" && (event.ctrlKey || event.metaKey)
    if (isKey || event.target.closest?.('[data-command="docmanager:save"]')) {
      isSaved = true
    } else if (holder.contains(event.target) && !["Control", "Meta"].includes(event.key)) {
      [touchedAt, isSaved] = [performance.now(), false]
    }
  }
  for (const type of ["keydown", "pointerup"]) window.addEventListener(type, notice, options)
  const save = () => {
    // The command saves whichever document is in front.
    const front = document.activeElement?.closest(".jp-MainAreaWidget")
    if (!isSaved || !notebook.offsetParent || front?.contains(notebook) === false) return
    const command = /Mac/.test(navigator.platform) ? "metaKey" : "ctrlKey"
    notebook.dispatchEvent(new KeyboardEvent("keydown", {key: "s", code: "KeyS", keyCode: 83, [command]: true, bubbles: true}))
  }
  const observer = new MutationObserver(() => {
    if (!area.contains(holder)) return life.abort()
    if (caption() === shown) return
    shown = caption()
    timers.forEach(clearTimeout)
    if (isSaved && performance.now() - touchedAt < LAST_PICTURE_MS) timers = SAVES_MS.map((wait) => setTimeout(save, wait))
  })
  observer.observe(area, {childList: true, subtree: true})
  life.signal.onabort = () => observer.disconnect()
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
