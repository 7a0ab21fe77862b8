// Items that take input.

import {children, HAS_POPOVERS, icon, KINDS, make, write} from "./dom.js"
import {copyLink} from "./takeaway.js"

// A label, the inputs, and a line that holds the help, the reason for being disabled, or an error.
function field(item, kind, input, ...others) {
  input.id = `input-${item.key}`
  input.setAttribute("aria-label", item.label)
  input.setAttribute("aria-describedby", `help-${item.key}`)
  const label = make("label", {htmlFor: input.id, textContent: item.label, hidden: item.bare && kind !== "slider"})
  const help = make("small", {id: `help-${item.key}`})
  help.setAttribute("aria-live", "polite")
  const element = make("div", {className: `field ${kind}`}, label, input, ...others, help)
  const update = (item, error) => {
    if (label.textContent !== item.label) input.ariaLabel = label.textContent = item.label
    for (const each of [input, ...others]) {
      each.disabled = Boolean(item.disabled)
      each.setAttribute("aria-invalid", Boolean(error))
    }
    element.title = item.disabled || item.help || ""
    help.className = error ? "refused" : item.disabled ? "reason" : "help"
    write(help, error || element.title)
  }
  return {element, update}
}

// A box for a typed number, or for as many `letters` as it says. What is being typed is never overwritten.
function numberBox(item, form) {
  const box = make("input", {type: "text", inputMode: item.letters ? "text" : "decimal", dir: "auto", autocomplete: "off", maxLength: item.letters ?? 30})
  let typing = false
  box.addEventListener("input", () => { typing = true })
  box.addEventListener("blur", () => { typing = false })
  box.addEventListener("change", () => {
    typing = false
    form.set(item.key, box.value)
  })
  const show = (item) => {
    box.placeholder = item.placeholder ?? ""
    if (!typing && !form.awaits(item.key)) box.value = item.text ?? String(item.value)
  }
  return [box, show]
}

KINDS.entry = (item, form) => {
  const [box, show] = numberBox(item, form)
  const {element, update} = field(item, "entry", box)
  if (item.colour) box.style.borderLeft = `.6em solid ${item.colour}`
  return {element, update: (item, error) => { update(item, error); show(item) }}
}

// A browser moves a slider as soon as a finger lands on it, though the finger may be there to scroll.
// So `moved` is called only once the finger has gone sideways, or has lifted where it landed.
function onSlide(range, moved) {
  const SLOP_PX = 8
  let touch = null
  const options = {passive: true}
  const commit = () => {
    range.value = touch.wanted ?? range.value
    if (range.value !== touch.before) moved()
  }
  range.addEventListener("touchstart", ({targetTouches: [{clientX, clientY}]}) => {
    touch = {clientX, clientY, before: range.value, intent: null}
  }, options)
  range.addEventListener("touchmove", ({targetTouches: [now]}) => {
    if (!touch || touch.intent) return
    const [across, down] = [now.clientX - touch.clientX, now.clientY - touch.clientY].map(Math.abs)
    if (Math.max(across, down) > SLOP_PX) touch.intent = across > down ? "slide" : "scroll"
    if (touch.intent === "slide") commit()
  }, options)
  for (const name of ["touchend", "touchcancel"]) {
    range.addEventListener(name, () => {
      if (name === "touchend" && touch && !touch.intent) commit()
      touch = null
    }, options)
  }
  range.addEventListener("input", () => {
    if (!touch || touch.intent === "slide") return moved()
    touch.wanted = range.value
    range.value = touch.before
  })
}

KINDS.slider = (item, form) => {
  let {stops} = item  // A logarithmic or a recorded slider moves between listed values.
  const range = make("input", {type: "range"})
  const [box, show] = numberBox(item, form)
  box.setAttribute("aria-label", `Type a value: ${item.label}`)
  const {element, update} = field(item, "slider", range, box)
  if (item.colour) Object.assign(element.firstChild.style, {borderLeft: `.9em solid ${item.colour}`, paddingLeft: ".4em"})
  const fill = () => range.style.setProperty("--filled", (range.value - range.min) / (range.max - range.min || 1))
  onSlide(range, () => {
    fill()
    const value = stops ? stops[range.valueAsNumber] : range.valueAsNumber
    box.value = value.toLocaleString("en-US", {maximumFractionDigits: 10})
    form.set(item.key, value)
  })
  const nearest = (value) => {
    const distances = stops.map((stop) => Math.abs(stop - value))
    return distances.indexOf(Math.min(...distances))
  }
  return {
    element,
    update(item, error) {
      stops = item.stops
      update(item, error)
      show(item)
      if (form.awaits(item.key)) return
      Object.assign(range, stops ? {min: 0, max: stops.length - 1} : {min: item.min, max: item.max, step: item.step})
      range.value = stops ? nearest(item.value) : item.value
      range.setAttribute("aria-valuetext", item.text ?? item.value)
      fill()
    },
  }
}

KINDS.select = (item, form) => {
  const select = make("select", {}, ...item.options.map(([value, text]) => make("option", {value, text})))
  const {element, update} = field(item, "select", select)
  select.addEventListener("change", () => form.set(item.key, select.value))
  return {
    element,
    update(item, error) {
      update(item, error)
      if (!form.awaits(item.key)) select.value = item.value
    },
  }
}

KINDS.button = (item, form) => {
  const button = make("button", {className: item.icon ? "icon" : item.primary ? "primary" : ""})
  const message = make("small", {className: "refused", role: "alert"})
  let shown = {}
  button.addEventListener("click", ({detail}) => {
    if (detail > 1 && !shown.repeats) return  // By a second click, the button may mean something else.
    if (shown.link) copyLink(form, () => shown.link === true ? form.screen.query : shown.link, shown.caveat)
    else form.press(shown.key, shown.value ?? null)
  })
  return {
    element: make("span", {className: "button"}, button, message),
    update(item, error) {
      if (item.label !== shown.label) {
        button.replaceChildren(item.icon ? icon(item.icon) : item.label)
        if (item.icon) button.setAttribute("aria-label", item.label)
      }
      button.disabled = Boolean(item.disabled)
      button.title = item.disabled || item.help || (item.icon ? item.label : "")
      write(message, error)
      shown = item
    },
  }
}

KINDS.menu = (item, form) => {
  const opener = make("button", {className: "icon", title: "Take it away", ariaLabel: item.label}, icon("save"))
  const list = make("div", {className: "menu", popover: "auto"})
  const close = () => HAS_POPOVERS ? list.hidePopover() : list.remove()
  opener.popoverTargetElement = list
  if (!HAS_POPOVERS) {
    list.addEventListener("keydown", ({key}) => key === "Escape" && close())
    window.addEventListener("pointerdown", (event) => event.composedPath().includes(list) || close(), {capture: true, signal: form.ended})
  }
  opener.addEventListener("click", () => {
    const {bottom, right} = opener.getBoundingClientRect()
    Object.assign(list.style, {top: `${Math.min(bottom, innerHeight - 40 * item.entries.length - 10)}px`, right: `${innerWidth - right}px`})
    if (HAS_POPOVERS) return
    form.float(list, true)
    list.firstChild.focus()
  })
  for (const [value, textContent] of item.entries) {
    const onclick = () => {
      close()
      form.press(item.key, value)
    }
    list.append(make("button", {textContent, onclick}))
  }
  return {element: make("span", {}, opener, HAS_POPOVERS ? list : ""), update() {}}
}

// Boxes to tick. Each option is [value, label, ticked].
KINDS.checks = (item, form) => {
  const boxes = item.options.map(([value]) => make("input", {type: "checkbox", value}))
  const element = make("fieldset", {}, make("legend", {}, item.label), ...boxes.map((box, index) => make("label", {}, box, item.options[index][1])))
  element.addEventListener("change", () => form.set(item.key, boxes.filter(({checked}) => checked).map(({value}) => value)))
  return {
    element,
    update({options}) {
      if (!form.awaits(item.key)) for (const box of boxes) box.checked = options.some(([value, , ticked]) => ticked && value === box.value)
    },
  }
}

// It is open for as long as it is among the items.
KINDS.dialog = (item, form) => {
  const element = make("dialog", {className: "asking"}), show = children(element, form)
  element.addEventListener("close", () => form.press(item.key, null))
  element.addEventListener("keydown", (event) => event.stopPropagation())
  queueMicrotask(() => element.isConnected && element.showModal())
  return {element, update: ({items}) => show(items)}
}
