// The table or the finished picture that a user's own function returns.

import {KINDS, make} from "../../runtime/web/dom.js"
import {FORM_STYLES} from "../../runtime/web/form.js"
import css from "./result.css"

FORM_STYLES.push(css)

KINDS.table = () => {
  const table = make("table")
  const element = make("div", {className: "result-table", role: "region", ariaLabel: "Table", tabIndex: 0}, table)
  const row = (tag, cells) => make("tr", {}, ...cells.map((textContent) => make(tag, {textContent})))
  return {
    element,
    update({columns, rows}) {
      table.replaceChildren(make("thead", {}, row("th", columns)), make("tbody", {}, ...rows.map((cells) => row("td", cells))))
    },
  }
}

KINDS.picture = () => {
  const element = make("img", {className: "result-picture"})
  return {
    element,
    update({source, alt, stale}) {
      if (element.src !== source) element.src = source
      element.alt = alt
      element.classList.toggle("stale", stale)
    },
  }
}
