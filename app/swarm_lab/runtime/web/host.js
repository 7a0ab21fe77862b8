// Getting on with what surrounds the dashboard: a screen reader, a deck of slides, a notebook.

const LANDMARKS = {bar: ["banner"], sliders: ["region", "Main settings"], more: ["region", "More settings"], story: ["region", "Verdict"]}
const CLICKER = ["PageUp", "PageDown"]
const ARROWS = ["ArrowLeft", "ArrowRight", "ArrowUp", "ArrowDown"]

function markLandmarks(dashboard) {
  for (const {el, model} of dashboard.child_views) {
    const name = model.css_classes.find((name) => name in LANDMARKS)
    const [role, ariaLabel] = model.css_classes.includes("grid") ? ["main"] : LANDMARKS[name] ?? []
    if (role) Object.assign(el, {role, ariaLabel})
  }
}

// Slides from the same origin get the key itself. Others get a message, and the keyboard back.
function passToSlides({key, code, keyCode}) {
  const press = {key, code, keyCode, which: keyCode, bubbles: true, cancelable: true}
  if (window.frameElement) parent.document.body.dispatchEvent(new KeyboardEvent("keydown", press))
  else parent.postMessage({swarmLabKey: press}, "*")
  if (CLICKER.includes(key)) parent.focus()
}

// In presenter mode Esc leaves, and a clicker's keys belong to the slides.
function watchPresenterKeys(form, dashboard, isPage) {
  const listen = (event) => {
    if (!dashboard.model.css_classes.includes("presenting")) return
    const path = event.composedPath(), inside = isPage || path.includes(dashboard.el)
    if (event.key === "Escape") {
      const covered = [...forms].some(({root}) => root.querySelector("dialog, .menu:popover-open"))
      if (!covered && (inside || isOnScreen(dashboard.el))) form.set("present", "")
      return
    }
    if (!inside || event.ctrlKey || event.metaKey || event.altKey) return
    const onControl = path[0].matches?.("input, select, textarea")
    const framed = isPage && parent !== window
    if (CLICKER.includes(event.key) ? framed || onControl : framed && !onControl && ARROWS.includes(event.key)) {
      event.preventDefault()
      if (framed) passToSlides(event)
    }
  }
  window.addEventListener("keydown", listen, {capture: true, signal: form.ended})
}

function isOnScreen(element) {
  const {top, bottom} = element.getBoundingClientRect()
  return bottom > 0 && top < innerHeight
}

// JupyterLab and VS Code both state their theme on the body.
function followNotebookTheme(form) {
  let theme = "light"
  const check = () => {
    const {dataset, classList} = document.body
    const now = dataset.jpThemeLight === "false" || classList.contains("vscode-dark") ? "dark" : "light"
    if (now !== theme) form.set("theme", theme = now)
  }
  const observer = new MutationObserver(check)
  observer.observe(document.body, {attributeFilter: ["data-jp-theme-light", "class"]})
  form.ended.addEventListener("abort", () => observer.disconnect())
  check()
}

// One form of each dashboard or view speaks for all of it.
function joinHost(form, isPage) {
  const {model, parent: whole} = form.view
  const isBar = model.css_classes.includes("bar")
  if (isBar) watchPresenterKeys(form, whole, isPage)
  if (isBar && isPage) markLandmarks(whole)
  if (!isPage && (isBar || model.css_classes.includes("inline"))) followNotebookTheme(form)
}
