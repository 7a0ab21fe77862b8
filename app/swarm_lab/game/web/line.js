// What both pages need: a websocket that mends itself, and the bar that shows a round's time.

const $ = (id) => document.getElementById(id)
const plural = (count, word) => `${count} ${word}${count === 1 ? "" : "s"}`

// Writes only what differs, since a screen reader repeats whatever is written.
function write(id, text) {
  if ($(id).textContent !== text) $(id).textContent = text
}

class Line {
  static TURNED_AWAY = 4000
  static PING_MS = 3000

  // `onlost` gets the server's reason if it turned the page away, and "" if the line just broke.
  constructor(path, onmessage, onlost) {
    Object.assign(this, {path, onmessage, onlost, failures: 0})
    this.connect()
    setInterval(() => this.check(), Line.PING_MS)
    // A phone that was locked may hold a dead socket without knowing it.
    const wake = () => document.hidden || this.resting || this.connect()
    document.addEventListener("visibilitychange", () => this.silent() && wake())
    addEventListener("online", wake)
  }

  silent() {
    return this.socket.readyState > WebSocket.OPEN || Date.now() - this.heard > 2.5 * Line.PING_MS
  }

  check() {
    if (document.hidden || this.socket.readyState > WebSocket.OPEN) return
    if (!this.silent()) return this.send("ping")
    this.onlost("")
    this.connect()
  }

  connect() {
    clearTimeout(this.retry)
    if (this.socket) Object.assign(this.socket, {onmessage: null, onclose: null}).close()
    this.socket = new WebSocket(location.origin.replace("http", "ws") + this.path)
    Object.assign(this, {heard: Date.now(), resting: false})
    this.socket.onmessage = ({data}) => {
      Object.assign(this, {heard: Date.now(), failures: 0})
      const message = JSON.parse(data)
      if (message !== "pong") this.onmessage(message)
    }
    this.socket.onclose = ({code, reason}) => {
      const refused = code === Line.TURNED_AWAY
      this.onlost(refused ? reason : "")
      // Two tabs of one bee would otherwise take her from each other for ever.
      this.resting = refused && reason === "elsewhere"
      if (this.resting) return
      const wait = refused ? 3000 : Math.min(250 * 2 ** this.failures++, 2000)
      this.retry = setTimeout(() => this.connect(), wait * (0.5 + Math.random()))
    }
  }

  send(message) {
    if (this.socket.readyState !== WebSocket.OPEN) return
    this.socket.send(message === "ping" ? message : JSON.stringify(message))
  }
}

function showTime(bar, {phase, left, seconds, paused}) {
  bar.draining?.cancel()
  bar.style.transform = `scaleX(${phase === "play" ? left / seconds : 0})`
  if (phase === "play" && !paused) {
    bar.draining = bar.animate([{transform: bar.style.transform}, {transform: "scaleX(0)"}], {duration: 1000 * left, fill: "forwards"})
  }
}
