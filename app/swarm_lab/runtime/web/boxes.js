// Boxes, which lay out forms and other boxes. Each has a style sheet of its own.

import {children, KINDS, make, style} from "./dom.js"

/** @type {Record<string, string>} The style sheet for each look. */
export const LOOKS = {}
/** @type {Record<string, string[]>} */
const LANDMARKS = {
  bar: ["banner"], sliders: ["region", "Main settings"], more: ["region", "More settings"],
  story: ["region", "Verdict"], grid: ["main"],
}

KINDS.box = (item, parent) => {
  const element = make("div"), root = element.attachShadow({mode: "open"})
  style(root, ":host, * { box-sizing: border-box; min-width: 0; min-height: 0; }", LOOKS[item.classes[0]])
  const show = children(root, parent)
  return {
    element,
    remove: () => show([]),
    update({classes, items, tab}) {
      if (element.className !== classes.join(" ")) element.className = classes.join(" ")
      if (tab !== element.dataset.tab) {
        if (element.dataset.tab) element.scrollTo(0, 0)
        element.dataset.tab = tab
      }
      show(items)
      if (!classes.includes("page")) return
      for (const child of root.children) {
        const [role, ariaLabel] = LANDMARKS[child.classList[0]] ?? []
        if (role && !child.role) Object.assign(child, {role, ariaLabel})
      }
    },
  }
}
