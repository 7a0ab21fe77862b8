// @ts-check
// A websocket that mends itself.

const TURNED_AWAY = 4000
const PING_MS = 3000

/** @template Message */
export class Line {
  /**
   * @param {string} path
   * @param {(message: Message) => void} onmessage
   * @param {(reason: string) => void} onlost Gets the server's reason if it turned the page away,
   *   and "" if the line just broke.
   */
  constructor(path, onmessage, onlost) {
    this.path = path
    this.onmessage = onmessage
    this.onlost = onlost
    this.failures = 0
    this.retry = 0
    this.heard = 0
    this.resting = false
    this.socket = this.open()
    setInterval(() => this.check(), PING_MS)
    // A phone that was locked may hold a dead socket without knowing it.
    const wake = () => document.hidden || this.resting || this.reconnect()
    document.addEventListener("visibilitychange", () => this.silent() && wake())
    addEventListener("online", wake)
  }

  silent() {
    return this.socket.readyState > WebSocket.OPEN || Date.now() - this.heard > 2.5 * PING_MS
  }

  check() {
    if (document.hidden || this.socket.readyState > WebSocket.OPEN) return
    if (!this.silent()) return this.send("ping")
    this.onlost("")
    this.reconnect()
  }

  reconnect() {
    clearTimeout(this.retry)
    Object.assign(this.socket, {onmessage: null, onclose: null}).close()
    this.socket = this.open()
  }

  open() {
    const socket = new WebSocket(location.origin.replace("http", "ws") + this.path)
    this.heard = Date.now()
    this.resting = false
    socket.onmessage = ({data}) => {
      this.heard = Date.now()
      this.failures = 0
      const message = JSON.parse(data)
      if (message !== "pong") this.onmessage(message)
    }
    socket.onclose = ({code, reason}) => {
      const refused = code === TURNED_AWAY
      this.onlost(refused ? reason : "")
      // Two tabs of one bee would otherwise take her from each other for ever.
      this.resting = refused && reason === "elsewhere"
      if (this.resting) return
      const wait = refused ? 3000 : Math.min(250 * 2 ** this.failures++, 2000)
      this.retry = setTimeout(() => this.reconnect(), wait * (0.5 + Math.random()))
    }
    return socket
  }

  /** @param {object | "ping"} message */
  send(message) {
    if (this.socket.readyState !== WebSocket.OPEN) return
    this.socket.send(message === "ping" ? message : JSON.stringify(message))
  }
}
