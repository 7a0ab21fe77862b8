// @ts-check
// The projector. It holds no state of the game, so a reload loses nothing.

import {Debrief, gameInAddress} from "./debrief.js"
import {$, all, plural, showTime, write} from "./dom.js"
import {FACTS, VARIANTS} from "./facts.js"
import {Line} from "./line.js"
import {Meadow} from "./meadow.js"

/** @import {Options, Play, Projector} from "./messages.js" */

const REFUSAL_MS = 10_000
const ENDINGS = {
  end: ["End this game, and reveal the sites?", "It cannot be resumed. This round counts if anyone has chosen in it."],
  new: ["End this game, and go back to the QR code?", "It cannot be resumed. Its finished rounds stay under Earlier games."],
}

// The class can read the address bar. A cookie has the key now, and serves for a reload.
const key = new URLSearchParams(location.search).get("key")
history.replaceState(null, "", `/hive${location.hash}`)

const meadow = new Meadow($("meadow")), debrief = new Debrief()
const inputs = /** @type {HTMLInputElement[]} */ (all("input"))
const question = /** @type {HTMLDialogElement} */ ($("abandon"))
/** @type {Projector} What the server last said. Every control is hidden until it has spoken. */
let screen
/** @type {Partial<Options>} */
let known = {}
let reviewing = Boolean(gameInAddress()), shown = "", drawn = ""
let lost = "", refused = "", fading = 0, keptOut = false, address = 0

function showAddress() {
  const url = FACTS.urls[address]
  for (const code of all(".code")) code.innerHTML = FACTS.codes[address]
  for (const link of all(".address")) Object.assign(link, {href: url, textContent: url.replace("http://", "")})
}

/** @param {string} text */
function showProblem(text) {
  write("problem", text)
  $("problem").hidden = !text
}

/**
 * Only what the server has changed: a screen that was already on its way must not undo a click,
 * and a number that was refused stays, marked, until it is mended.
 * @param {Options} options
 */
function showOptions(options) {
  for (const input of inputs) {
    const name = /** @type {keyof Options} */ (input.name), value = options[name]
    if (value === known[name]) continue
    if (input.type === "radio") input.checked = input.value === value
    else if (input.type === "checkbox") input.checked = Boolean(value)
    else if (input !== document.activeElement) input.value = String(value)
  }
  known = options
}

/** @param {Projector} screen */
function showLobby({joined, connected, size, options, finished}) {
  const robots = size - joined, away = joined - connected
  write("joined", `${joined} joined`)
  write("robots", (away > 0 ? `${plural(away, "phone")} asleep. ` : "") + (robots > 0
    ? `With ${plural(robots, "robot")}, a swarm of ${size}.` : "No robots: add bees to leave room for latecomers."))
  const seconds = options.rounds * options.seconds
  write("length", `A game takes ${seconds < 90 ? `${seconds} seconds` : `${Math.round(seconds / 30) / 2} minutes`}`)
  $("earlier").hidden = !finished.length
}

/** @param {Play} screen */
function showPlay({game, round, rounds, paused, seconds, flood, people, size, states, ...rest}) {
  const flooding = flood && round >= flood && "The best site has flooded!"
  const waiting = rest.waiting ? `. ${rest.waiting} waiting for the next game` : ""
  write("round", `Round ${round} of ${rounds}`)
  write("banner", [paused && "Paused", flooding].filter(Boolean).join(" · "))
  $("banner").classList.toggle("flood", Boolean(flooding))
  write("answered", people ? `${rest.answered} of ${people} ${rest.answered === 1 ? "has" : "have"} chosen` : "Robots only")
  write("variant", VARIANTS[rest.variant])
  write("people", `${plural(people, "player")}, ${plural(size - people, "robot")}${waiting}`)
  write("pause", paused ? "Resume" : "Pause")
  write("flood", flood && round < flood ? "After this round…" : "Flood the best site")
  $("flood").toggleAttribute("disabled", !rest.can_flood)

  const counts = FACTS.colours.map((_, site) => states?.filter((state) => state === site + 1).length)
  counts.forEach((count, site) => {
    write(all("#bars b")[site], String(count ?? "?"))
    all("#bars u")[site].style.width = `${100 * (count ?? 0) / size}%`
  })
  const picture = [game, round, paused, Boolean(states)].join()
  if (picture === drawn) return
  meadow.show({
    sites: FACTS.colours.map((colour) => ({colour, quality: null, label: states ? undefined : "? dancing"})),
    states: states ?? [], guides: rest.guides, misses: rest.misses, moment: `${game} ${round}`, paused,
    seconds: drawn ? Math.min(2.5, 0.6 * seconds) : 0,
    resting: states ? `${size - rest.dancing} resting` : `${rest.dancing} of ${size} are dancing, but where?`,
    alt: states ? counts.map((count, site) => `Site ${site + 1}: ${count} dancing`).join(". ") : "The tally is hidden",
  })
  drawn = picture
}

function show() {
  reviewing &&= screen.phase === "lobby" && screen.finished.length > 0
  const phase = reviewing ? "debrief" : screen.phase
  if (phase !== shown) {
    for (const main of all("main")) main.hidden = main.id !== phase
    question.close()
    ;[shown, drawn, known] = [phase, "", {}]
  }
  showProblem(lost || refused || screen.trouble)
  $("crowded").hidden = !screen.crowded || keptOut
  showOptions(screen.options)
  showTime(screen.phase === "play" && !lost ? screen : null)
  if (phase === "lobby") showLobby(screen)
  if (screen.phase === "play") showPlay(screen)
  if (phase === "debrief") debrief.open(screen.finished).catch(() => showProblem("The debrief did not load. Reload this page."))
  else debrief.close()
}

/** @param {Projector} next */
function hear(next) {
  // A server that was started again on another network needs another QR code.
  if (next.addresses && next.addresses.join() !== (FACTS.rehearsal ? "" : FACTS.urls.join())) return location.reload()
  screen = next
  lost = ""
  if (next.refused) {
    refused = next.refused
    clearTimeout(fading)
    fading = setTimeout(() => {
      refused = ""
      show()
    }, REFUSAL_MS)
  }
  show()
}

/** @param {string} reason */
function lose(reason) {
  known = {}
  lost = reason ? "The server has a new key. Open the projector's address that it printed."
    : "No connection to the server. If it has stopped, start it again: it goes on from the last saved round."
  showTime(null)
  showProblem(lost)
}

const line = new Line(`/hive/socket${key ? `?key=${encodeURIComponent(key)}` : ""}`, hear, lose)

/** @param {string} action @param {object} [details] */
function ask(action, details) {
  refused = ""
  line.send({do: action, ...details})
}

/** @param {HTMLInputElement} input */
function askToSet(input) {
  const value = input.type === "checkbox" ? input.checked : input.type === "number" && input.value ? Number(input.value) : input.value
  ask("set", {key: input.name, value})
}

function start() {
  const wrong = inputs.find((input) => $("setup").contains(input) && !input.validity.valid)
  if (!wrong) return ask("start")
  wrong.focus()
  askToSet(wrong)  // The server refuses it, and says why.
}

function nextRound() {
  if (screen.phase === "play") ask("next", {round: screen.round})
}

/** @param {boolean} wanted */
function review(wanted) {
  reviewing = wanted
  show()
}

/**
 * The rest of a double click is dropped: it would act twice, or on the next screen's button.
 * @param {HTMLElement} button @param {() => void} act
 */
function onClick(button, act) {
  button.addEventListener("click", ({detail}) => detail > 1 || act())
}

for (const button of all("[data-do]")) onClick(button, () => ask(String(button.dataset.do)))
onClick($("start"), start)
onClick($("next"), nextRound)
onClick($("pause"), () => ask(screen.phase === "play" && screen.paused ? "resume" : "pause"))
for (const [ending, [asked, consequence]] of Object.entries(ENDINGS)) {
  onClick($(ending), () => {
    write("question", asked)
    write("consequence", consequence)
    $("give-up").dataset.do = ending
    question.showModal()
  })
}
onClick($("play-on"), () => question.close())
onClick($("earlier"), () => review(true))
onClick($("again"), () => reviewing ? review(false) : ask("new"))
onClick($("keep-out"), () => {
  keptOut = true
  show()
})
onClick($("other-address"), () => {
  address = (address + 1) % FACTS.urls.length
  showAddress()
})
// A presenter's clicker sends PageDown.
addEventListener("keydown", (event) => {
  if (event.key !== "PageDown" || event.repeat || shown !== "play" || question.open) return
  event.preventDefault()
  nextRound()
})

for (const input of inputs) {
  if (input.type === "number") {
    const [label, min, max] = FACTS.ranges[input.name]
    Object.assign(input, {min, max, required: true}).before(label)
  }
  input.addEventListener("change", () => askToSet(input))
}
$("bars").innerHTML = FACTS.colours.map((colour, site) => `<p>Site ${site + 1}<b></b><i><u style="background: ${colour}"></u></i></p>`).join("")
write("crowded-why", `More than ${FACTS.per_address} phones come from one network address, as they do behind some routers.`)
document.body.classList.toggle("rehearsal", FACTS.rehearsal)
$("rehearsal").hidden = !FACTS.rehearsal
$("other").hidden = FACTS.urls.length < 2
showAddress()
// In a window of its own, the bee and the projector can be seen together.
all("#rehearsal a")[0].addEventListener("click", (event) => {
  if (open("/bee", "bee", "width=360,height=640")) event.preventDefault()
})
