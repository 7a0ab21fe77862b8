// Words, mathematics and pictures, from a tree of `prose/tree.py`.

import {maths} from "../../runtime/web/about.js"
import {KINDS, make} from "../../runtime/web/dom.js"
import {FORM_STYLES} from "../../runtime/web/form.js"
import {unbase64} from "../../runtime/web/parts.js"
import css from "./prose.css"

FORM_STYLES.push(css)

const BLOCKS = /^(p|h1|h3|ul|ol|dl|small)$/
const OTHERS = /^(div|li|dt|dd|em|strong|s|sub|sup|code|pre|blockquote|br|hr|a|table|thead|tbody|tr|th|td)$/

/** Pixels are those of a slide that is 1280 wide. @param {string} [size] */
const length = (size) => !size ? "" : size.endsWith("%") ? `${parseFloat(size)}%` : `${parseFloat(size) / 12.8}cqmax`

/** @param {any} node @returns {(Node | string)[]} */
function built(node) {
  if (typeof node === "string") return [node]
  const [tag, {markup, src, alt, width, height, href, start, className = ""}, inner] = node
  if (tag === "math") return maths(markup)
  if (tag === "img") return src.startsWith("data:image/") ? [make("img", {src, alt, style: `width: ${length(width)}; height: ${length(height)}`})] : []
  const pictures = tag === "p" && inner.every((/** @type {any} */ each) => each[0] === "img" || each[0] === "small" || each === " ")
  const more = href ? {href, target: "_blank", rel: "noopener noreferrer"} : start ? {start} : {className: pictures ? "pictures" : className, style: width ? `--share: ${parseFloat(width)}` : ""}
  return [make(BLOCKS.test(tag) || OTHERS.test(tag) ? tag : "span", {dir: BLOCKS.test(tag) ? "auto" : "", ...more}, ...inner.flatMap(built))]
}

// An unseen item, with the font of `prose/font.py`.
KINDS.font = () => {
  let loaded = ""
  return {
    element: make("span", {hidden: true}),
    update({woff}) {
      if (woff && woff !== loaded) document.fonts.add(new FontFace("Swarm Lab Math", unbase64(woff)))
      loaded = woff
    },
  }
}

KINDS.prose = () => {
  const element = make("div", {className: "prose"})
  /** @type {unknown} */
  let shown
  return {
    element,
    update({tree}) {
      if (tree !== shown) element.replaceChildren(...tree.flatMap(built))
      shown = tree
    },
  }
}
