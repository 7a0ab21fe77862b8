// The script of a view or a dashboard that has Python behind it.

import "../../runtime/web/address.js"
import {LOOKS} from "../../runtime/web/boxes.js"
import {connect} from "../../runtime/web/live.js"
import "../../runtime/web/tabs.js"
import dashboard from "./dashboard.css"
import "./kinds.js"
import single from "./single.css"

Object.assign(LOOKS, {dashboard, single})

export const render = connect
