// What a form must do differently in a notebook.

const PROBE_MS = 1500
const UNANSWERED_MS = 4000

// Panel keeps all keys from JupyterLab, but those that run a cell or save belong to it.
function passShortcuts(element) {
  element.addEventListener("keydown", (event) => {
    const command = event.ctrlKey || event.metaKey
    const meant = event.key === "Enter" ? command || event.shiftKey : command && event.key === "s"
    const cell = meant && event.composedPath().find((node) => node.classList?.contains("jp-Cell"))
    if (!cell) return
    event.preventDefault()
    cell.focus({preventScroll: true})
    cell.dispatchEvent(new KeyboardEvent("keydown", event))
  })
}

// A view looks alive after its kernel has gone. Returns the function to call with whether a control
// or a frame is waiting for an answer. `output.js` is told of the first answer.
// Frames also stay away while the simulators are compiled, so a `probe` asks before the warning.
function warnOfSilence(parent, probe) {
  const textContent = "Python is not answering. If no cell is running, it has stopped: select this " +
    "cell, choose Run ▸ Run All Above Selected Cell, and then run this cell."
  const warning = make("small", {className: "refused", role: "alert", textContent, hidden: true})
  parent.append(warning)
  let timer = null, answered = false
  return (waiting) => {
    if (waiting) {
      timer ??= setTimeout(() => {
        probe?.()
        timer = setTimeout(() => { warning.hidden = false }, UNANSWERED_MS)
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
