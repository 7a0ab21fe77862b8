// @ts-check
// A student's phone. It shows what the server last said of her bee, and sends her one choice.

import {$, all, showTime, write} from "./dom.js"
import {Line} from "./line.js"

/** @import {Bee, Choice, Phone} from "./messages.js" */

const CHOICES = {
  explore: ["Explore", "Search for a site yourself"],
  follow: ["Follow", "Copy a bee at random"],
  dance: ["Keep dancing", "Vote for this site"],
  stop: ["Stop", "Leave this site and rest"],
}
/** @type {Record<string, [string, string]>} */
const NOTICES = {
  joining: ["Joining…", ""],
  lobby: ["You are a scout", "Your swarm needs a home. Find a site, and dance for it as long as you think it deserves. Tap once in every round. The game starts soon."],
  waiting: ["Every bee is taken", "You will play in the next game. Watch the big screen."],
  over: ["The game is over", "Look at the big screen: did your swarm choose well?"],
  elsewhere: ["Your bee is in another tab", ""],
  full: ["The room is full", "You will join as soon as there is a place."],
  crowded: ["Please tell your teacher", "Many phones share this network address. The big screen has a button that lets them in."],
}
// The second half of a double tap must not answer the next round.
const SETTLE_MS = 350

const buttons = /** @type {HTMLButtonElement[]} */ (all("#choices button:not(#here)"))
/** @type {Bee | null} Her bee while she plays. Otherwise she sees the notice. */
let bee = null
/** @type {{game: number, round: number, choice: Choice} | null} */
let tapped = null
let notice = NOTICES.joining, lost = false, tooSoon = false, openedAt = 0

// The token makes this phone the same bee after a reload. Without storage, the address keeps it.
function token() {
  const fresh = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("")
  /** @param {string | null} text */
  const valid = (text) => text && /^[0-9a-f]{32}$/.test(text) ? text : fresh
  try {
    const kept = valid(localStorage.getItem("swarm-lab-bee"))
    localStorage.setItem("swarm-lab-bee", kept)
    return kept
  } catch {
    const kept = valid(location.hash.slice(1))
    history.replaceState(null, "", `#${kept}`)
    return kept
  }
}

/** @param {Bee} bee */
function news({last, site}) {
  if (!last) return ""
  const [own, silent] = {
    explore: site ? ["You found a site!", "found a site"] : ["You found nothing.", "found nothing"],
    follow: site ? ["You followed a dancer.", "followed a dancer"] : ["The bee you copied was resting.", "copied a resting bee"],
    dance: ["You danced on.", "danced on"],
    stop: ["You stopped dancing.", "stopped"],
  }[last.choice]
  return last.own ? own : `No tap: your bee ${silent}.`
}

/** @param {number} impression */
function inWords(impression) {
  const word = impression < 3 ? "Poor" : impression < 5 ? "Fair" : impression < 8 ? "Good" : "Superb"
  return `${word}, ${impression.toFixed(1)}`
}

function whereabouts() {
  if (!bee) return notice
  if (!bee.site) return ["You are resting", bee.options.length > 1 ? "" : "In this game every bee searches alone."]
  return [`You are at Site ${bee.site}`, bee.impression ? "" : "You followed blindly, so you cannot tell how good it is."]
}

function progress() {
  if (lost) return "No connection. Trying again…"
  if (!bee) return ""
  if (bee.chosen) return `You chose: ${CHOICES[bee.chosen][0]}`
  if (tapped) return "Sending…"
  if (tooSoon) return "A new round began. Tap again."
  return bee.paused ? "Paused. You can still choose." : "What will you do?"
}

/** The same two buttons serve every round, so a screen reader keeps its place. @param {Choice} [chosen] */
function showChoices(chosen) {
  $("choices").classList.toggle("decided", Boolean(chosen))
  buttons.forEach((button, index) => {
    const choice = bee?.options[index]
    button.hidden = !choice
    if (!choice) return
    button.value = choice
    for (const [part, text] of CHOICES[choice].entries()) write(button.children[part], text)
    button.setAttribute("aria-disabled", String(Boolean(chosen)))
    button.classList.toggle("chosen", choice === chosen)
  })
}

function show() {
  const chosen = bee?.chosen ?? tapped?.choice, [place, advice] = whereabouts(), state = progress()
  const impression = bee?.impression ?? 0, verdict = impression ? inWords(impression) : ""
  write("round", bee ? `Round ${bee.round} of ${bee.rounds}` : "")
  write("news", bee ? news(bee) : "")
  write("place", place)
  write("advice", advice)
  write("impression", verdict)
  write("state", state)
  $("state").classList.toggle("trouble", lost || (tooSoon && !chosen))
  all(".time")[0].hidden = !bee
  $("judgement").hidden = !impression
  $("level").style.width = `${Math.min(100, impression / 0.12)}%`
  $("card").classList.toggle("dancing", Boolean(bee?.site))
  $("card").style.setProperty("--site", bee?.site ? bee.colour : "")
  $("here").hidden = Boolean(bee) || notice !== NOTICES.elsewhere
  showChoices(chosen)
  write("spoken", lost || chosen || tooSoon ? state : bee ? spoken(bee, verdict) : `${place}. ${advice}`)
}

/**
 * A round lasts seconds, so what is spoken is short and has the decisive fact first.
 * @param {Bee} bee @param {string} verdict
 */
function spoken(bee, verdict) {
  const facts = bee.site ? `Site ${bee.site}: ${verdict || "quality unknown"}.` : "Resting."
  return `${facts} ${bee.options.map((option) => CHOICES[option][0]).join(" or ")}? Round ${bee.round}. ${news(bee)}`
}

/** @param {Phone} screen */
function hear(screen) {
  const before = bee
  bee = screen.phase === "play" ? screen : null
  notice = NOTICES[screen.phase]
  lost = false
  if (bee?.game !== before?.game || bee?.round !== before?.round) {
    tapped = null
    tooSoon = false
    openedAt = performance.now()
  }
  // A tap may be lost with the connection, and even a confirmed one with the server.
  if (bee?.chosen) tapped = {game: bee.game, round: bee.round, choice: bee.chosen}
  else if (tapped) line.send(tapped)
  write("name", `Bee ${screen.player}`)
  showTime(bee)
  show()
}

/** @param {string} reason */
function lose(reason) {
  lost = !NOTICES[reason]
  if (!lost) [bee, tapped, tooSoon, notice] = [null, null, false, NOTICES[reason]]
  showTime(null)
  show()
}

const line = new Line(`/bee/socket?token=${token()}`, hear, lose)

buttons.forEach((button, index) => {
  button.addEventListener("click", () => {
    if (!bee || bee.chosen || tapped) return
    tooSoon = performance.now() - openedAt < SETTLE_MS
    if (!tooSoon) {
      tapped = {game: bee.game, round: bee.round, choice: bee.options[index]}
      line.send(tapped)
    }
    show()
  })
})
$("here").addEventListener("click", () => line.reconnect())
