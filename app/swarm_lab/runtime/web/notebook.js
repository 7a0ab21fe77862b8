// What a screen must do differently in a notebook, or in another's page.

import {make, write} from "./dom.js"

/** @import {Screen} from "./screen.js" */

const PROBE_MS = 1500
const UNANSWERED_MS = 4000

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

// JupyterLab says so in the notebook's toolbar. Elsewhere it cannot be known.
/** @param {Element | undefined} element @returns {boolean} */
function kernelIsBusy(element) {
  if (!element) return false
  const panel = element.closest(".jp-NotebookPanel")
  return panel ? Boolean(panel.querySelector(".jp-Notebook-ExecutionIndicator[data-status=busy]"))
    : kernelIsBusy(/** @type {ShadowRoot} */ (element.getRootNode()).host)
}

// A view looks alive after its kernel has gone. `output.js` is told of the first answer.
// Frames also stay away while the simulators are compiled, so a greeting comes before the warning.
/** @param {Screen} screen */
function warnOfSilence(screen) {
  const warning = make("p", {className: "unanswered", role: "alert", hidden: true})
  const bubbling = {bubbles: true, composed: true}
  let timer = 0, answered = false
  const warn = () => {
    const detail = {advice: "Reload the page, or run this view again."}  // `output.js` knows better.
    screen.element.dispatchEvent(new CustomEvent("swarm-lab-unanswered", {detail, ...bubbling}))
    write(warning, kernelIsBusy(screen.element) ? "Python is busy. This view will answer as soon as it is free."
      : `Python is not answering. It may be busy, or it may have stopped. ${detail.advice}`)
    warning.hidden = false
    if (!screen.life.signal.aborted) timer = setTimeout(warn, PROBE_MS)
  }
  screen.element.before(warning)
  screen.addEventListener("asked", () => {
    timer ||= setTimeout(() => {
      if (!screen.flight) screen.greet()
      timer = setTimeout(warn, UNANSWERED_MS + screen.sending)
    }, PROBE_MS)
  })
  screen.addEventListener("shown", () => {
    if (screen.flight) return
    clearTimeout(timer)
    timer = 0
    warning.hidden = true
    if (!answered) screen.element.dispatchEvent(new Event("swarm-lab-answer", bubbling))
    answered = true
  })
}

// JupyterLab and VS Code both state their theme on the body.
/** @param {Screen} screen */
function followTheme(screen) {
  let theme = "light"
  const check = () => {
    const {dataset, classList} = document.body
    const now = dataset.jpThemeLight === "false" || classList.contains("vscode-dark") ? "dark" : "light"
    if (now !== theme) screen.forms.values().next().value?.set("theme", now)
    theme = now
  }
  const observer = new MutationObserver(check)
  observer.observe(document.body, {attributeFilter: ["data-jp-theme-light", "class"]})
  screen.life.signal.addEventListener("abort", () => observer.disconnect())
  check()
}

/** @param {Screen} screen */
export function joinNotebook(screen) {
  passShortcuts(screen.element)
  warnOfSilence(screen)
  followTheme(screen)
}
