// @ts-check
// What stays the same for as long as the projector's page is open.

import {$} from "./dom.js"

/** @type {import("./messages.js").Facts} */
export const FACTS = JSON.parse($("facts").textContent)
export const VARIANTS = {alone: "Alone", listening: "Listening", blind: "Blind"}
