// The script of every page. It is small, so that her words are ready long before the plots.

import {make} from "../../runtime/web/dom.js"
import {run} from "../../ui/web/recording.js"
import {all, keepAnswers} from "./answers.js"

/** @import {View} from "./views.js" */

/** @type {Map<string, Promise<void>>} */
const scripts = new Map()
/** @type {Map<HTMLElement, View>} */
const views = new Map()
/** @type {Set<Element>} */
const near = new Set()

/** A text of `folder.py`. @param {string} src @returns {Promise<string>} */
function fetched(src) {
  return new Promise((take, refuse) => {
    const end = () => {
      script.remove()
      refuse(new Error("A file of this site is missing, or the connection was lost."))
    }
    const script = document.head.appendChild(make("script", {src, take, onload: end, onerror: end}))
  })
}

/** Runs each script once, in their order. @param {string[]} addresses */
async function ready(addresses) {
  if (!document.adoptedStyleSheets || !window.DecompressionStream) throw new Error("This browser is too old: the plots need one from 2023 or later.")
  let before = Promise.resolve()
  for (const address of [document.body.dataset.views ?? "", ...addresses]) {
    before = scripts.get(address) ?? Promise.all([fetched(address), before]).then(([text]) => run([text]))
    scripts.set(address, before)
    before.catch(() => scripts.delete(address))
  }
  await before
  return /** @type {typeof import("./views.js")} */ (/** @type {any} */ (window).swarmLab)
}

/** @param {HTMLElement} element @param {unknown} error @param {() => unknown} onclick */
function complain(element, error, onclick) {
  element.querySelector(".failed")?.remove()
  const again = make("button", {onclick}, "Try again")
  element.prepend(make("p", {className: "failed lacking", role: "alert"}, `This could not be shown. ${/** @type {Error} */ (error).message} `, again))
}

/** @param {HTMLElement} element @param {boolean} [glance] whether its first picture is enough */
async function approach(element, glance) {
  const told = JSON.parse(element.dataset.view ?? "")
  try {
    const first = views.has(element) ? undefined : fetched(told.preview || told.whole)
    const [{View}, text] = await Promise.all([ready(told.scripts), first])
    const view = views.get(element) ?? new View(element, told, fetched, (error) => complain(element, error, () => approach(element)))
    views.set(element, view)
    await view.open(text, glance)
    element.querySelector(".failed")?.remove()
    await leave(element)
  } catch (error) {
    complain(element, error, () => approach(element))
  }
}

/** @param {HTMLElement} element */
async function leave(element) {
  await views.get(element)?.painted()
  if (!near.has(element)) views.get(element)?.leave()
}

// A tab shows one of its choices, and opens at the settings that follow its #.
function followAddress() {
  const [menu] = all("#choice"), choices = all(".choice"), [notice] = all("#nearest")
  const choose = () => {
    for (const [index, each] of choices.entries()) each.hidden = index !== menu.selectedIndex
    notice.textContent = ""
  }
  menu.addEventListener("change", choose)
  addEventListener("turn", (event) => {
    menu.selectedIndex = /** @type {CustomEvent} */ (event).detail - 1
    choose()
  })
  const follow = async () => {
    const asked = new URLSearchParams(location.hash.slice(1))
    const scenario = (/** @type {Element} */ choice) => JSON.parse(/** @type {any} */ (choice.querySelector(".view")).dataset.view).values.scenario
    if (location.hash) menu.selectedIndex = Math.max(choices.map(scenario).indexOf(asked.get("scenario")), 0)
    choose()
    if (!location.hash) return
    const element = choices[menu.selectedIndex].querySelector(".view")
    await approach(element)
    const others = await views.get(element)?.reach(asked)
    if (others?.length) notice.textContent = `This site does not hold the settings of that link. The nearest that it has: ${others.join(", ")}.`
  }
  addEventListener("hashchange", follow)
  follow()
}

async function openTalk() {
  const [opening] = all("#opening"), contents = JSON.parse(opening.dataset.talk)
  await ready([]).then(({talk}) => talk(contents, fetched)).catch((error) => complain(opening, error, openTalk))
}

async function printAll() {
  for (const element of all(".view")) await approach(element, true)
  toStills()
  await new Promise((done) => setTimeout(done, 200))  // For the stills to be read.
  print()
}

// On paper a canvas would keep the size that it had on the screen, and be cut off.
function toStills() {
  for (const view of views.values()) view.leave()
}

function wake() {
  for (const element of near) if (views.get(/** @type {any} */ (element))?.still) approach(/** @type {any} */ (element))
}

// Until now the font was not waited for.
if (all("math").length) all("#font")[0].media = "all"
const watcher = new IntersectionObserver((entries) => {
  for (const {target, isIntersecting} of /** @type {any[]} */ (entries)) {
    near[isIntersecting ? "add" : "delete"](target)
    if (isIntersecting) approach(target)
    else leave(target)
  }
}, {root: document, rootMargin: "50% 0px"})
for (const element of all(".view")) watcher.observe(element)
for (const picture of all("main p > img:only-child")) picture.addEventListener("click", () => picture.classList.toggle("enlarged"))
if (all("#choice").length) followAddress()
if (all("#opening").length) openTalk()
addEventListener("beforeprint", toStills)
for (const event of ["afterprint", "pointerdown"]) addEventListener(event, wake)
all("[aria-current=page]")[0]?.scrollIntoView({inline: "center", block: "nearest"})
if (all("#printing").length) {
  all("#printing")[0].addEventListener("click", (/** @type {MouseEvent} */ {detail}) => detail < 2 && printAll())
  all(".side details")[0].open = matchMedia("(min-width: 1100px)").matches
  keepAnswers()
  // The first view's scripts come while she reads the opening.
  const [first] = all(".view")
  if (first) addEventListener("load", () => near.has(first) || approach(first, true))
}
