// The projector. It holds no state of the game, so a reload loses nothing.

const VARIANTS = {alone: "Alone", listening: "Listening", blind: "Blind"}
const REFUSAL_MS = 10_000
const all = (selector) => [...document.querySelectorAll(selector)]

// The class can read the address bar. A cookie has the key now, and serves for a reload.
const key = new URLSearchParams(location.search).get("key")
history.replaceState(null, "", "/hive")

const meadow = new Meadow($("meadow")), debrief = new Debrief()
let screen = null, known = {}, lost = "", reviewing = false, refused = "", fading = 0, keptOut = false, address = 0, drawn = ""

function showAddress() {
  const url = FACTS.urls[address % FACTS.urls.length]
  for (const code of all(".code")) code.innerHTML = FACTS.codes[address % FACTS.urls.length]
  for (const link of all(".address")) Object.assign(link, {href: url, textContent: url.replace("http://", "")})
}

function showProblem(text) {
  write("problem", text)
  $("problem").hidden = !text
}

// Only what the server has changed: a screen that was already on its way must not undo a click.
function showOptions({options}) {
  for (const input of all("input")) {
    const value = options[input.name]
    if (value === known[input.name] && input.validity.valid && input.value) continue
    if (input.type === "radio") input.checked = input.value === value
    else if (input.type === "checkbox") input.checked = value
    else if (input !== document.activeElement) input.value = value
  }
  known = options
}

function showLobby({joined, connected, size, options, finished}) {
  const robots = size - joined, away = joined - connected
  write("joined", `${joined} joined`)
  write("robots", (away > 0 ? `${plural(away, "phone")} asleep. ` : "") + (robots > 0
    ? `With ${plural(robots, "robot")}, a swarm of ${size}.` : "No robots: add bees to leave room for latecomers."))
  const seconds = options.rounds * options.seconds
  write("length", `A game takes ${seconds < 90 ? `${seconds} seconds` : `${Math.round(seconds / 30) / 2} minutes`}`)
  $("earlier").hidden = !finished.length
}

function showPlay({game, round, rounds, paused, seconds, flood, people, size, states, ...rest}) {
  const flooding = flood && round >= flood && "The best site has flooded!"
  write("round", `Round ${round} of ${rounds}`)
  write("banner", [paused && "Paused", flooding].filter(Boolean).join(" · "))
  $("banner").classList.toggle("flood", Boolean(flooding))
  write("answered", people ? `${rest.answered} of ${people} ${rest.answered === 1 ? "has" : "have"} chosen` : "Robots only")
  write("variant", VARIANTS[rest.variant])
  write("people", `${plural(people, "player")}, ${plural(size - people, "robot")}` + (rest.waiting ? `. ${rest.waiting} waiting for the next game` : ""))
  write("pause", paused ? "Resume" : "Pause")
  write("flood", round < flood ? "After this round…" : "Flood the best site")
  $("flood").disabled = !rest.can_flood

  const counts = FACTS.colours.map((_, site) => states?.filter((state) => state === site + 1).length)
  all("#bars p").forEach((bar, site) => {
    bar.querySelector("b").textContent = counts[site] ?? "?"
    bar.querySelector("u").style.width = `${100 * (counts[site] ?? 0) / size}%`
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
  reviewing &&= screen.phase === "lobby"
  const phase = reviewing ? "debrief" : screen.phase
  for (const main of all("main")) main.hidden = main.id !== phase
  showProblem(lost || refused || screen.trouble)
  $("crowded").hidden = !screen.crowded || keptOut
  showOptions(screen)
  showTime($("time"), screen)
  if (phase === "lobby") showLobby(screen)
  if (phase === "play") showPlay(screen)
  else drawn = ""
  if (phase === "debrief") debrief.open(screen.finished).catch(() => showProblem("The debrief did not load. Reload this page."))
  else debrief.close()
}

const line = new Line(`/hive/socket${key ? `?key=${encodeURIComponent(key)}` : ""}`, (next) => {
  // A server that was started again on another network needs another QR code.
  if (next.addresses && next.addresses.join() !== (FACTS.rehearsal ? "" : FACTS.urls.join())) return location.reload()
  ;[screen, lost] = [next, ""]
  if (next.refused) {
    refused = next.refused
    clearTimeout(fading)
    fading = setTimeout(() => (refused = "", show()), REFUSAL_MS)
  }
  show()
}, (reason) => {
  known = {}
  showTime($("time"), {})
  showProblem(lost = reason ? "The server has a new key. Open the projector's address that it printed."
    : "No connection to the server. If it has stopped, start it again: every finished round is saved.")
})

function ask(message) {
  refused = ""
  line.send(message)
}

// One screen's button may lie where the last one's was, so the rest of a double click is dropped.
function onClick(button, act) {
  button.addEventListener("click", ({detail}) => detail > 1 || act())
}

const nextRound = () => ask({do: "next", round: screen.round})
for (const button of all("[data-do]")) onClick(button, () => ask({do: button.dataset.do}))
$("next").addEventListener("click", nextRound)
onClick($("pause"), () => ask({do: screen.paused ? "resume" : "pause"}))
onClick($("earlier"), () => (reviewing = true, show()))
onClick($("again"), () => reviewing ? (reviewing = false, show()) : ask({do: "new"}))
onClick($("keep-out"), () => (keptOut = true, show()))
onClick($("other-address"), () => (address += 1, showAddress()))
// A presenter's clicker sends PageDown.
addEventListener("keydown", (event) => {
  if (event.key !== "PageDown" || event.repeat || screen?.phase !== "play") return
  event.preventDefault()
  nextRound()
})

for (const input of all("input")) {
  if (input.type === "number") {
    const [label, min, max] = FACTS.ranges[input.name]
    Object.assign(input, {min, max}).before(label)
  }
  input.addEventListener("blur", () => refused && showOptions(screen))
  input.addEventListener("change", () => {
    const value = input.type === "checkbox" ? input.checked : input.type === "number" && input.value ? Number(input.value) : input.value
    ask({do: "set", key: input.name, value})
  })
}
$("bars").innerHTML = FACTS.colours.map((colour, site) => `<p>Site ${site + 1}<b></b><i><u style="background: ${colour}"></u></i></p>`).join("")
write("crowded-why", `More than ${FACTS.per_address} phones come from one network address, as they do behind some routers.`)
document.body.classList.toggle("rehearsal", FACTS.rehearsal)
$("rehearsal").hidden = !FACTS.rehearsal
$("other").hidden = FACTS.urls.length < 2
showAddress()
// In a window of its own, the bee and the projector can be seen together.
$("rehearsal").querySelector("a").addEventListener("click", (event) => {
  if (open("/bee", "bee", "width=360,height=640")) event.preventDefault()
})
