// Keeps the settings in the address bar, and brings the page back after a lost connection.

import {KINDS, make} from "./dom.js"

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
      const script = /** @type {HTMLScriptElement} */ (document.querySelector("script[src*='static/js/bokeh']")).src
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

// An unseen item with the page's `query`, and a bookmark for each run.
KINDS.address = (item, form) => {
  const {screen} = form
  let latest = item, timer = 0, awake = Date.now(), unanswered = 0
  const address = () => location.pathname + latest.query
  document.getElementById("opening")?.remove()
  // They live in this tab's history and in no link, and only until the server has taken them up.
  const handedBack = history.state?.bookmarks
  const bookmarks = () => form.awaits("bookmarks") ? handedBack : JSON.stringify(latest.bookmarks)
  const lost = () => comeBack(address, bookmarks)
  if (handedBack) {
    history.replaceState(null, "")
    queueMicrotask(() => form.press("bookmarks", handedBack))
  }
  window.addEventListener("swarm-lab-silence", lost)
  // After a sleep the connection can look alive and be dead, so ask before the visitor needs it.
  screen.addEventListener("shown", () => clearTimeout(unanswered))
  setInterval(() => {
    if (Date.now() - awake > ASLEEP_MS) {
      clearTimeout(unanswered)
      unanswered = setTimeout(lost, ASLEEP_MS + screen.sending)
      screen.greet()
    }
    awake = Date.now()
  }, RETRY_MS)
  return {
    element: make("span", {hidden: true}),
    update(item) {
      if (item.query !== latest.query) {
        clearTimeout(timer)  // Browsers limit how often the address may change.
        timer = setTimeout(() => history.replaceState(null, "", address()), 200)
      }
      latest = item
      screen.query = item.query
    },
  }
}
