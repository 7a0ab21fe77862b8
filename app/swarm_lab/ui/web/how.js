// The Form's items for the meadow, and for the guide that stands beside it in How it works.

import {KINDS, make} from "../../runtime/web/dom.js"
import {FORM_STYLES} from "../../runtime/web/form.js"
import css from "./how.css"
import {Meadow} from "./meadow.js"

FORM_STYLES.push(css)

KINDS.meadow = (_, form) => {
  const element = make("div", {className: "meadow"})
  const meadow = new Meadow(element)
  element.meadow = meadow
  let started = null
  form.photograph = () => meadow.canvas
  return {
    element,
    update({scene, pickable, autoplay}) {
      if (!scene) return
      meadow.onpick = pickable ? (bee) => form.set("follow", bee) : null
      meadow.show({...scene, dark: form.screen.theme === "dark", states: Array.from(scene.states, Number)})
      if (autoplay && autoplay !== started && !meadow.calm.matches) queueMicrotask(() => form.press("play", true))
      started = autoplay
    },
  }
}

// A few choices side by side, one of which is pressed.
KINDS.choices = (item, form) => {
  const buttons = item.options.map(([value, label]) => make("button", {value, onclick: () => form.set(item.key, value)}, label))
  return {
    element: make("div", {className: "choices", role: "group", ariaLabel: item.label}, ...buttons),
    update({value}) {
      for (const button of buttons) button.ariaPressed = button.value === value
    },
  }
}

// Numbered sentences, one of which may be lit. Under each, bars of [length from 0 to 1, words, colour].
KINDS.rule = () => {
  const element = make("ol", {className: "rule"})
  const row = ({heading, sentence, legend, bars, upright}) => {
    const drawn = bars.map(([length, words, colour]) => {
      const bar = make("span", {}, make("i"), words)
      bar.style.cssText = `--length: ${length}; --mark: ${colour}`
      return bar
    })
    const figure = make("div", {className: upright ? "columns" : "split"}, ...(legend ? [make("small", {}, legend)] : []), ...drawn)
    return make("li", {}, make("p", {}, make("b", {}, heading), " ", sentence), ...(bars.length ? [figure] : []))
  }
  let shown
  return {
    element,
    update({rows, lit}) {
      const text = JSON.stringify(rows)
      if (text !== shown) element.replaceChildren(...rows.map(row))
      shown = text
      for (const [index, child] of [...element.children].entries()) child.ariaCurrent = index === lit ? "step" : null
    },
  }
}
