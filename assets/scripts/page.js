// The script of the page that a server answers. lesson.js is that of a lesson file.
import {runArrows} from "./arrows.js"
import {runBridge} from "./bridge.js"
import {runFigures} from "./figures.js"
import {runHandles} from "./handles.js"
import {runLayout} from "./layout.js"
import {renderNodes} from "./nodes.js"
import {runPlayer} from "./player.js"
import {runRecovery} from "./recovery.js"
import {runZooms} from "./zoom.js"

/** Panel calls this. @param {Host} host */
export function render(host) {
  renderNodes(host, [runLayout, runFigures, runBridge, runHandles, runArrows, runPlayer, runRecovery, runZooms])
}
