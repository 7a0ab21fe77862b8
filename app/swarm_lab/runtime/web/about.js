// A plot's fold-out: what it shows, what to try, and its equation.

import {children, icon, KINDS, make} from "./dom.js"

const MATHML = "http://www.w3.org/1998/Math/MathML"
const MATH_TAGS = /^(m(ath|row|i|n|o|text|space|frac|sqrt|root|sub|sup|subsup|under|over|underover|table|tr|td|style|padded|phantom|enclose|multiscripts|prescripts))$/
const MATH_ATTRIBUTES = /^(display|displaystyle|scriptlevel|mathvariant|stretchy|symmetric|m(in|ax)size|accent|accentunder|width|height|depth|voffset|[lr]space|linethickness|notation|form|largeop|movablelimits|columnspan)$/
const MATH_STYLES = /^(color|text-align|justify-items|(padding|margin|border)-.*|font-(size|weight|style))$/

// A copy that holds mathematics and text, and nothing else.
function mathOnly(node) {
  if (!MATH_TAGS.test(node.localName)) return node.textContent
  // Chromium draws no enclosure, so a style sheet does.
  const copy = document.createElementNS(MATHML, node.localName === "menclose" ? "mrow" : node.localName)
  for (const {name, value} of node.attributes) if (MATH_ATTRIBUTES.test(name)) copy.setAttribute(name, value)
  for (const name of node.style ?? []) if (MATH_STYLES.test(name)) copy.style.setProperty(name, node.style.getPropertyValue(name))
  copy.append(...[...node.childNodes].map(mathOnly))
  return copy
}

/** @param {string} markup */
export function maths(markup) {
  return [...new DOMParser().parseFromString(markup, "text/html").body.childNodes].map(mathOnly)
}

KINDS.math = () => {
  const element = make("div", {className: "equation"})
  let shown
  // An equation cannot wrap, so a long one shrinks a little, and past that it scrolls.
  const fit = () => {
    element.style.fontSize = ""
    const ratio = element.clientWidth / element.scrollWidth
    if (ratio < 1) element.style.fontSize = `${Math.max(0.97 * ratio, 0.75)}em`
    if (element.scrollWidth > element.clientWidth) element.tabIndex = 0
    else element.removeAttribute("tabindex")
  }
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(element)
  return {
    element,
    update({markup}) {
      if (markup === shown) return
      shown = markup
      element.replaceChildren(...maths(markup))
      fit()
    },
  }
}

// A live page sends its items only while it is open, so a closed one costs a moving slider nothing.
KINDS.foldout = (item, form) => {
  const body = make("div", {className: "about"})
  const summary = make("summary", {ariaLabel: item.label, title: item.help}, icon("about"), make("span", {textContent: item.summary}))
  const element = make("details", {className: "foldout", open: item.open}, summary, body)
  const show = children(body, form)
  let open = element.open
  element.addEventListener("toggle", () => element.open === open && !form.awaits(item.key) || form.set(item.key, element.open))
  return {
    element,
    update(item) {
      show(item.open ? item.items : [])
      if (open !== item.open) {  // The same view may have been unfolded somewhere else.
        open = item.open
        if (!form.awaits(item.key)) element.open = open
      }
    },
  }
}
