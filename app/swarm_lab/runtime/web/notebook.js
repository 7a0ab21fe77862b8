// What a form must do differently in a notebook.

const PROBE_MS = 1500
const UNANSWERED_MS = 4000

// A notebook sends each change of the kernel's straight back. That echo is late: it undoes newer
// values, and brings back plots that the kernel has dropped. A form speaks only by messages.
function stopEchoes(view) {
  for (const model of [view.model.data, view.parent.model]) model.setv({syncable: false}, {silent: true})
}

// Panel keeps all keys from JupyterLab, but those that run a cell or save belong to it.
// JupyterLab in turn keeps a plain Enter from the controls.
function passShortcuts(element) {
  element.addEventListener("keydown", (event) => {
    const command = event.ctrlKey || event.metaKey, path = event.composedPath()
    const meant = event.key === "Enter" ? command || event.shiftKey : command && event.key === "s"
    const cell = path.find((node) => node.classList?.contains("jp-Cell"))
    if (!cell) return
    if (!meant) return void (event.key === "Enter" && event.stopPropagation())
    event.preventDefault()
    cell.focus({preventScroll: true})
    cell.dispatchEvent(new KeyboardEvent("keydown", event))
  })
}

// A view looks alive after its kernel has gone. Returns the function to call with whether a control
// or a frame is waiting for an answer. `output.js` is told of the first answer.
// Frames also stay away while the simulators are compiled, so a `probe` asks before the warning.
function warnOfSilence(parent, probe) {
  const warning = make("small", {className: "refused", role: "alert", hidden: true})
  const warn = () => {
    const detail = {advice: "Reload the page, or run this view again."}  // `output.js` knows better.
    parent.dispatchEvent(new CustomEvent("swarm-lab-unanswered", {detail, bubbles: true, composed: true}))
    warning.textContent = `Python is not answering. If it is not busy, it has stopped. ${detail.advice}`
    warning.hidden = false
  }
  parent.append(warning)
  let timer = null, answered = false
  return (waiting) => {
    if (waiting) {
      timer ??= setTimeout(() => {
        probe?.()
        timer = setTimeout(warn, UNANSWERED_MS)
      }, PROBE_MS)
      return
    }
    clearTimeout(timer)
    timer = null
    warning.hidden = true
    if (!answered) parent.dispatchEvent(new Event("swarm-lab-answer", {bubbles: true, composed: true}))
    answered = true
  }
}
