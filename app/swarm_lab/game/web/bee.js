// A student's phone. It shows what the server last said of her bee, and sends her one choice.

const CHOICES = {
  explore: ["Explore", "Search for a site yourself"],
  follow: ["Follow", "Copy a bee at random"],
  dance: ["Keep dancing", "Vote for this site"],
  stop: ["Stop", "Leave this site and rest"],
}
const NOTICES = {
  lobby: ["You are a scout", "Your swarm needs a home. Find a site, and dance for it as long as you think it deserves. Tap once in every round. The game starts soon."],
  waiting: ["Every bee is taken", "You will play in the next game. Watch the big screen."],
  over: ["The game is over", "Look at the big screen: did your swarm choose well?"],
  elsewhere: ["Your bee is in another tab", ""],
  full: ["The room is full", "You will join as soon as there is a place."],
  crowded: ["Please tell your teacher", "Many phones share this network address. The big screen has a button that lets them in."],
}
// The second half of a double tap must not answer the next round.
const SETTLE_MS = 350

const buttons = [...document.querySelectorAll("#choices button:not(#here)")]
let screen = {}, tapped = null, lost = false, openedAt = 0

// The token makes this phone the same bee after a reload. Without storage, the address keeps it.
function token() {
  const fresh = Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) => byte.toString(16).padStart(2, "0")).join("")
  const valid = (text) => /^[0-9a-f]{32}$/.test(text) ? text : fresh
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

function show() {
  const playing = screen.phase === "play", {site, impression, options = []} = screen
  const chosen = playing ? screen.chosen ?? tapped?.choice : null, judged = Boolean(site && impression)
  const [place, advice] = !playing ? NOTICES[screen.phase] ?? ["Joining…", ""]
    : site ? [`You are at Site ${site}`, judged ? "" : "You followed blindly, so you cannot tell how good it is."]
    : ["You are resting", options.length > 1 ? "" : "In this game every bee searches alone."]
  const word = impression < 3 ? "Poor" : impression < 5 ? "Fair" : impression < 8 ? "Good" : "Superb"
  const verdict = judged ? `${word}, ${impression.toFixed(1)}` : ""
  const state = lost ? "No connection. Trying again…" : !playing ? ""
    : chosen ? (screen.chosen ? `You chose: ${CHOICES[chosen][0]}` : "Sending…")
    : screen.paused ? "Paused. You can still choose." : "What will you do?"

  if (screen.player) write("name", `Bee ${screen.player}`)
  write("round", playing ? `Round ${screen.round} of ${screen.rounds}` : "")
  write("news", news(screen))
  write("place", place)
  write("advice", advice)
  write("impression", verdict)
  write("state", state)
  $("state").classList.toggle("trouble", lost)
  $("time").parentNode.hidden = !playing
  $("judgement").hidden = !judged
  $("level").style.width = `${Math.min(100, impression / 0.12)}%`
  $("card").classList.toggle("dancing", Boolean(site))
  $("card").style.setProperty("--site", site ? screen.colour : "")
  $("choices").classList.toggle("decided", Boolean(chosen))
  $("here").hidden = screen.phase !== "elsewhere"
  // The same two buttons serve every round, so a screen reader keeps its place.
  buttons.forEach((button, index) => {
    button.hidden = !(button.value = options[index] ?? "")
    CHOICES[button.value]?.forEach((text, part) => {
      if (button.children[part].textContent !== text) button.children[part].textContent = text
    })
    button.setAttribute("aria-disabled", Boolean(chosen))
    button.classList.toggle("chosen", button.value === chosen)
  })
  // A round lasts seconds, so what is spoken is short and has the decisive fact first.
  const facts = site ? `Site ${site}: ${verdict || "quality unknown"}.` : "Resting."
  const question = `${options.map((option) => CHOICES[option][0]).join(" or ")}?`
  write("spoken", lost || chosen ? state : playing ? `${facts} ${question} Round ${screen.round}. ${news(screen)}` : `${place}. ${advice}`)
}

const line = new Line(`/bee/socket?token=${token()}`, (next) => {
  if (next.game !== screen.game || next.round !== screen.round) [tapped, openedAt] = [null, performance.now()]
  if (tapped && !next.chosen) line.send(tapped)  // It may have been lost with the connection.
  ;[screen, lost] = [next, false]
  showTime($("time"), screen)
  show()
}, (reason) => {
  lost = !NOTICES[reason]
  if (!lost) screen = {phase: reason}
  showTime($("time"), {})
  show()
})

for (const button of buttons) {
  button.addEventListener("click", () => {
    if (tapped || screen.chosen || performance.now() - openedAt < SETTLE_MS) return
    line.send(tapped = {game: screen.game, round: screen.round, choice: button.value})
    show()
  })
}
$("here").addEventListener("click", () => line.connect())
