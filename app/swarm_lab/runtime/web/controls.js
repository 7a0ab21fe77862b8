// Items that take input.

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

// A box for a typed number. What is being typed is never overwritten.
function numberBox(item, form) {
  const box = make("input", {type: "text", inputMode: "decimal", autocomplete: "off", maxLength: 30})
  let typing = false
  box.addEventListener("input", () => { typing = true })
  box.addEventListener("blur", () => { typing = false })
  box.addEventListener("change", () => {
    typing = false
    form.set(item.key, box.value)
  })
  const show = (item) => {
    if (!typing && !form.awaits(item.key)) box.value = item.text ?? String(item.value)
  }
  return [box, show]
}

KINDS.entry = (item, form) => {
  const [box, show] = numberBox(item, form)
  const {element, update} = field(item, "entry", box)
  return {element, update: (item, error) => { update(item, error); show(item) }}
}

KINDS.slider = (item, form) => {
  const {stops} = item  // A logarithmic slider moves between round numbers.
  const range = make("input", {type: "range"})
  const [box, show] = numberBox(item, form)
  box.setAttribute("aria-label", `Type a value: ${item.label}`)
  const {element, update} = field(item, "slider", range, box)
  if (item.colour) Object.assign(element.firstChild.style, {borderLeft: `.9em solid ${item.colour}`, paddingLeft: ".4em"})
  range.addEventListener("input", () => {
    const value = stops ? stops[range.valueAsNumber] : range.valueAsNumber
    box.value = value.toLocaleString("en-US")
    form.set(item.key, value)
  })
  const nearest = (value) => {
    const distances = stops.map((stop) => Math.abs(Math.log(stop / value)))
    return distances.indexOf(Math.min(...distances))
  }
  return {
    element,
    update(item, error) {
      update(item, error)
      show(item)
      if (form.awaits(item.key)) return
      Object.assign(range, stops ? {min: 0, max: stops.length - 1} : {min: item.min, max: item.max, step: item.step})
      range.value = stops ? nearest(item.value) : item.value
      range.setAttribute("aria-valuetext", item.text ?? item.value)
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

KINDS.tabs = (item, form) => {
  const choose = (value) => {
    mark(value)
    form.set(item.key, value)
  }
  const tabs = item.options.map(([value, textContent]) =>
    make("button", {value, textContent, role: "tab", onclick: () => choose(value)}))
  const mark = (value) => tabs.forEach((tab) => {
    tab.setAttribute("aria-selected", tab.value === value)
    tab.tabIndex = tab.value === value ? 0 : -1
  })
  const element = make("div", {className: "tabs", role: "tablist", ariaLabel: "Views"}, ...tabs)
  element.addEventListener("keydown", (event) => {
    const here = tabs.indexOf(event.target)
    const to = {ArrowLeft: here - 1, ArrowRight: here + 1, Home: 0, End: -1}[event.key]
    if (to === undefined) return
    event.preventDefault()
    tabs.at(to % tabs.length).focus()
    tabs.at(to % tabs.length).click()
  })
  return {element, update: (item) => form.awaits(item.key) || mark(item.value)}
}

KINDS.button = (item, form) => {
  const button = make("button", {className: item.icon ? "icon" : item.primary ? "primary" : ""})
  const message = make("small", {className: "refused", role: "alert"})
  let shown = {}
  button.addEventListener("click", () => {
    if (shown.link) copyLink(form, () => shown.link)
    else form.press(shown.key, shown.value ?? shown.label)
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
  opener.popoverTargetElement = list
  opener.addEventListener("click", () => {
    const {bottom, right} = opener.getBoundingClientRect()
    Object.assign(list.style, {top: `${Math.min(bottom, innerHeight - 170)}px`, right: `${innerWidth - right}px`})
  })
  let shown = item
  for (const [value, textContent] of item.entries) {
    const onclick = () => {
      list.hidePopover()
      if (value === "png") savePicture(form, shown.file, shown.sites)
      else form.press(item.key, value)
    }
    list.append(make("button", {textContent, onclick}))
  }
  return {element: make("span", {}, opener, list), update: (item) => { shown = item }}
}
