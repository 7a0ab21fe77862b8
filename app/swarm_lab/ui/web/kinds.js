// Every kind of item and every look of box that a view may use.

import "../../runtime/web/about.js"
import {LOOKS} from "../../runtime/web/boxes.js"
import "../../runtime/web/controls.js"
import "../../runtime/web/displays.js"
import "../../runtime/web/painter.js"
import "../../runtime/web/presenter.js"
import card from "./card.css"
import "./clicker.js"
import deck from "./deck.css"
import "./drop.js"
import grid from "./grid.css"
import "./how.js"
import picture from "./picture.css"
import projected from "./projected.css"
import "./prose.js"
import "./result.js"
import slide from "./slide.css"

Object.assign(LOOKS, {card, deck, grid, picture, projected, slide})
