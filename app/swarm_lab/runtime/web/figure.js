// Bokeh figures that are made here from their JSON, and so cost the server nothing to keep.

import {KINDS, make} from "./dom.js"

/** @import {Form} from "./form.js" */

/**
 * @typedef {object} Figure
 * @property {any} view
 * @property {any} model
 * @property {() => void} remove
 */

/** @param {Element} element @param {AbortSignal} ended */
async function onScreen(element, ended) {
  while (!element.isConnected && !ended.aborted) await new Promise(requestAnimationFrame)
}

/**
 * `prepare` gets the root model before anything is drawn.
 * @param {string} json @param {HTMLElement} place @param {Form} form @param {(model: any) => void} prepare
 * @returns {Promise<Figure>}
 */
export async function embed(json, place, form, prepare) {
  await onScreen(place, form.ended)
  const document = Bokeh.require("document").Document.from_json(JSON.parse(json)), [model] = document.roots()
  const holder = make("div", {className: "figure"})
  prepare(model)
  place.append(holder)
  const views = await Bokeh.embed.add_document_standalone(document, holder)
  const remove = () => {
    form.ended.removeEventListener("abort", remove)
    for (const view of [...views]) {
      Bokeh.index.delete(view)
      view.remove()
    }
    holder.remove()
    Bokeh.documents.splice(Bokeh.documents.indexOf(document), 1)
  }
  form.ended.addEventListener("abort", remove)
  return {view: views.get_one(model), model, remove}
}

/** @param {any} figure @param {Record<string, string>} colours */
export function dress(figure, {ink, faint, grid, card}) {
  const wanted = {
    axis_label_text_color: ink, major_label_text_color: faint, grid_line_color: grid,
    label_text_color: ink, title_text_color: ink,
  }
  for (const model of figure.references()) {
    for (const [name, colour] of Object.entries(wanted)) if (model.properties[name] && model[name] !== null) model[name] = colour
    if (model.type === "Title") model.text_color = ink
    if (model.properties.title_text_color) model.background_fill_color = card
  }
}

/** @param {any} view @param {string} ariaLabel */
export function describe(view, ariaLabel) {
  const plot = view.canvas_view ? view : view.views.query_one((/** @type {any} */ each) => each.canvas_view)
  if (!plot) return
  plot.canvas_view.events_el.tabIndex = -1  // It takes no keys, so Tab should pass it by.
  Object.assign(plot.canvas_view.primary.el, {role: "img", ariaLabel})
}

// A plot of a user's own. The last one stays until the next is drawn.
KINDS.figure = (item, form) => {
  const element = make("div", {className: "plot"})
  /** @type {Figure | undefined} */
  let figure
  let latest = item, drawn = "", working = false
  const catchUp = async () => {
    working = true
    try {
      while (drawn !== latest.figure) {
        const before = figure
        drawn = latest.figure
        figure = await embed(drawn, element, form, (model) => {
          model.name = latest.name
          dress(model, form.screen.colours)
        })
        before?.remove()
        describe(figure.view, latest.alt)
      }
    } finally {
      working = false
    }
  }
  return {
    element,
    update(item) {
      latest = item
      element.classList.toggle("stale", item.stale)
      if (figure) dress(figure.model, form.screen.colours)
      if (!working && drawn !== item.figure) form.screen.build(catchUp())
    },
    remove: () => figure?.remove(),
  }
}
