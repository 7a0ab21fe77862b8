// Keeps the settings in the address bar, and brings the page back after a lost connection.

const RETRY_MS = 1000
const ASLEEP_MS = 10_000

// Bokeh's own reconnection needs the old session and its token, and neither outlives a long sleep
// or a restarted server. A fresh page with the same link always works.
function comeBack(address, bookmarks) {
  if (document.querySelector(".offline")) return
  const banner = document.createElement("div")
  banner.className = "offline"
  banner.setAttribute("role", "alert")
  banner.textContent = "The connection was lost. Your settings are safe, and the page will come back by itself."
  document.body.append(banner)
  const attempt = async () => {
    try {
      // Any answer will do, and this one costs the server no session.
      const script = document.querySelector("script[src*='static/js/bokeh']").src
      const answer = await fetch(script, {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(5000)})
      if (answer.status < 500) {
        history.replaceState({bookmarks: bookmarks()}, "", address())
        return location.reload()
      }
    } catch {
      // Still away.
    }
    setTimeout(attempt, RETRY_MS)
  }
  setTimeout(attempt, RETRY_MS * (0.3 + Math.random()))  // A class must not all return at once.
}

// At every paint Bokeh writes each renderer's style again, and then asks the browser for CSS
// variables that our plots never set. Each makes the browser work out the page's styles anew.
function spareStyles(view) {
  const sheet = view.style && Object.getPrototypeOf(view.style), update = sheet?._update
  if (update) {
    sheet._update = function (css) {
      if (css !== this.written) update.call(this, this.written = css)
    }
  }
  try {
    const visual = Bokeh.require("core/visuals/visual").VisualProperties.prototype
    if (visual._get_css_value) visual._get_css_value = () => ""
  } catch {
    // Another Bokeh paints as it always does.
  }
}

export function render({model, view}) {
  if (model.shortcuts) spareStyles(view)
  const address = () => location.pathname + model.query
  document.getElementById("opening")?.remove()
  // They live in this tab's history and in no link, and only until the server has taken them up.
  let handedBack = history.state?.bookmarks
  const bookmarks = () => {
    const runs = JSON.parse(model.runs), clocks = JSON.parse(model.clocks)
    for (const plot in runs) Object.assign(runs[plot], clocks[plot])
    return handedBack ?? JSON.stringify(runs)
  }
  const lost = () => comeBack(address, bookmarks)
  if (handedBack) {
    history.replaceState(null, "")
    model.on("runs", () => { handedBack = undefined })
    model.send_msg(handedBack)
  }
  let timer
  model.on("query", () => {
    clearTimeout(timer)  // Browsers limit how often the address may change.
    timer = setTimeout(() => history.replaceState(null, "", address()), 200)
  })
  view.model.document.on_event("connection_lost", lost)
  window.addEventListener("swarm-lab-silence", lost)
  // After a sleep the connection can look alive and be dead, so ask before the visitor needs it.
  let awake = Date.now(), unanswered
  model.on("msg:custom", () => clearTimeout(unanswered))
  setInterval(() => {
    if (Date.now() - awake > ASLEEP_MS) {
      clearTimeout(unanswered)
      unanswered = setTimeout(lost, ASLEEP_MS)
      model.send_msg("ping")
    }
    awake = Date.now()
  }, RETRY_MS)
}
