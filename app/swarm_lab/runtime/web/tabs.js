// The tabs, in named groups. They keep to one line: groups that do not fit fold into menus, from
// the last one on, and on a phone all of them fold into a single menu.

import {KINDS, make} from "./dom.js"

KINDS.tabs = (item, form) => {
  const choose = (value) => {
    mark(value)
    form.set(item.key, value)
  }
  const menu = (ariaLabel, ...options) =>
    make("select", {ariaLabel, hidden: true, onchange: (event) => choose(event.target.value)}, ...options)
  const choices = (options) => options.map(([value, text]) => make("option", {value, text}))
  const groups = [...new Set(item.options.map(([, , name]) => name))].map((name) => {
    const options = item.options.filter(([, , group]) => group === name)
    const buttons = options.map(([value, textContent]) =>
      make("button", {value, textContent, role: "tab", onclick: () => choose(value)}))
    const open = make("div", {className: "cluster", role: "presentation"}, ...buttons)
    open.dataset.name = name ?? ""
    const folded = menu(name, make("option", {value: "", text: name, disabled: true}), ...choices(options))
    return {name, options, buttons, open, folded}
  })
  const single = menu("Views", ...groups.map(({name, options}) => make("optgroup", {label: name}, ...choices(options))))
  const list = make("div", {role: "tablist", ariaLabel: "Views"}, ...groups.map(({open}) => open))
  const element = make("nav", {className: "tabs", ariaLabel: "Views"}, list, ...groups.map(({folded}) => folded), single)
  const showing = () => groups.filter(({open}) => !open.hidden).flatMap(({buttons}) => buttons)

  let chosen
  const fit = () => {
    if (!element.clientWidth) return  // Hidden, so there is nothing to measure.
    const fold = (kept) => {
      groups.forEach(({open, folded}, index) => {
        open.hidden = index >= kept
        folded.hidden = index < kept || !kept
      })
      list.hidden = !kept
      single.hidden = Boolean(kept)
    }
    let kept = groups.length
    do fold(kept)
    while (element.scrollWidth > element.clientWidth && kept-- > 0)
    const stop = showing().find((tab) => tab.value === chosen) ?? showing()[0]
    for (const tab of showing()) tab.tabIndex = tab === stop ? 0 : -1
  }
  const mark = (value) => {
    if (value === chosen) return
    chosen = single.value = value
    for (const {options, buttons, folded} of groups) {
      for (const tab of buttons) tab.ariaSelected = tab.value === value
      folded.value = options.some(([own]) => own === value) ? value : ""
      folded.className = folded.value ? "chosen" : ""
    }
    fit()
  }
  new ResizeObserver(() => requestAnimationFrame(fit)).observe(element)
  list.addEventListener("keydown", (event) => {
    const tabs = showing(), here = tabs.indexOf(event.target)
    const to = {ArrowLeft: here - 1, ArrowRight: here + 1, Home: 0, End: -1}[event.key]
    if (to === undefined) return
    event.preventDefault()
    tabs.at(to % tabs.length).focus()
    tabs.at(to % tabs.length).click()
  })
  return {element, update: (item) => form.awaits(item.key) || mark(item.value)}
}
