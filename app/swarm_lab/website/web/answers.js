// What a student writes into a lesson: her guesses, her answers and her name.

import {make} from "../../runtime/web/dom.js"
import {numberIn} from "../../ui/web/recording.js"

/** @param {string} selector @param {ParentNode} [within] @returns {any[]} */
export const all = (selector, within = document) => [...within.querySelectorAll(selector)]

/** Her name and her taste for code hold for every lesson. @param {string} name */
function keyOf(name) {
  const forAll = name === "name" || name === "folded"
  return `swarm-lab ${forAll ? location.pathname.replace(/[^/]*$/, "") : location.pathname.replace(/\.html$/, "")} ${name}`
}

/** Stores a value if one is given, and returns what is stored. @param {string} name @param {string} [value] */
function kept(name, value) {
  try {
    if (value !== undefined) localStorage.setItem(keyOf(name), value)
    return localStorage.getItem(keyOf(name)) ?? ""
  } catch {
    const warning = "This browser cannot keep your answers, so print them before you leave the page."
    all("#keeping")[0].textContent = warning
    if (!all(".unkept").length) all(".box")[0]?.after(make("p", {className: "unkept lacking"}, warning))
    return ""
  }
}

/** @param {HTMLElement} quiz */
function checkOnRequest(quiz) {
  const [low, high, unit] = JSON.parse(atob(quiz.dataset.key ?? "")), [box, button, verdict, hint] = all("input, button, [role=status], .hint", quiz)
  /** @param {string} state @param {string} words */
  const say = (state, words) => {
    quiz.dataset.state = state
    verdict.textContent = words
    hint.hidden = state !== "wrong"
    kept(`${box.name} checked`, state)
  }
  const check = () => {
    const number = numberIn(box.value.replace("%", ""), low > 1 && !unit)
    if (!Number.isFinite(number)) say("", "Type one number.")
    else if ([number, ...unit ? [100 * number] : []].some((each) => low <= each && each <= high)) say("right", "✓ That is right.")
    else say("wrong", "✗ Not yet.")
  }
  button.addEventListener("click", check)
  box.addEventListener("keydown", (/** @type {KeyboardEvent} */ {key}) => key === "Enter" && check())
  box.addEventListener("input", () => say("", ""))
  if (kept(`${box.name} checked`)) check()
}

// Each Predict holds back its answer, and the headlines of the views before that, until it has a guess.
function askFirst() {
  /** @type {any} */
  let predict
  for (const each of all(".predict, .view, .unfolds")) {
    if (each.matches(".predict")) predict = each
    if (!predict || each === predict) continue
    const [box] = all("textarea", predict), asked = predict
    if (each.matches(".view")) {
      const reveal = () => {
        if (!box.value.trim()) return
        each.dataset.guessed = "yes"
        each.dispatchEvent(new Event("guessed"))
      }
      box.addEventListener("change", reveal)
      reveal()
      continue
    }
    all("summary", each)[0].addEventListener("click", (/** @type {Event} */ event) => {
      if (box.value.trim() || all("details", each)[0].open) return
      event.preventDefault()
      if (!all("[role=alert]", asked).length) asked.append(make("p", {role: "alert"}, "Write a guess first. A wrong one is fine."))
      box.focus({preventScroll: true})
      box.scrollIntoView({block: "center"})
    })
    box.addEventListener("input", () => all("[role=alert]", asked)[0]?.remove())
    predict = undefined
  }
}

export function keepAnswers() {
  // A box would be cut off on paper, so its words stand beside it for that.
  for (const box of all("main textarea, main input")) {
    const copy = make("span", {className: "written"})
    box.after(copy)
    box.value = copy.textContent = kept(box.name) || box.value
    box.addEventListener("input", () => {
      copy.textContent = box.value
      kept(box.name, box.value)
    })
  }
  all(".quiz").forEach(checkOnRequest)
  askFirst()
  // Or Back would bring her to the same height on a shorter page.
  for (const each of all("main details:not(.code)")) {
    const name = `open ${each.textContent.slice(0, 120)}`
    each.open ||= Boolean(kept(name))
    each.addEventListener("toggle", () => kept(name, each.open ? "yes" : ""))
  }
  const [button] = all("#folding")
  let folded = false
  const fold = () => {
    folded = !folded
    for (const each of all("details.code:not(.setup)")) each.open = !folded
    button.textContent = folded ? "Show the code" : "Hide the code"
    kept("folded", folded ? "yes" : "")
  }
  button.addEventListener("click", fold)
  if (kept("folded")) fold()
}
