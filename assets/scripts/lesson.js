// The lesson file's stand-in for the server. It answers the page's entries with the pictures that
// explorer/export/lesson stored, and computes nothing.
import {runFigures} from "./figures.js"
import {runLayout} from "./layout.js"
import {renderNodes} from "./nodes.js"
import {modelNamed, runPlayer, showSources, unpackReel} from "./player.js"
import {runZooms} from "./zoom.js"

const DIRECTIONS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}

const storedReels = [...document.querySelectorAll("script.reel")].map((script) => {
  let reel = null
  return () => reel ??= unpackReel(Uint8Array.from(atob(script.textContent), (c) => c.charCodeAt(0)))
})

function mergedNodes(...layers) {
  const merged = {}
  for (const [id, attributes] of layers.flatMap(Object.entries)) merged[id] = {...merged[id], ...attributes}
  return merged
}

// Where a point of a figure is on the screen.
function pixelOf(figure, x, y) {
  const {x_scale, y_scale} = Bokeh.index.find_one(figure).frame
  return [x_scale.compute(x), y_scale.compute(y)]
}

/** @param {Root} el */
async function runLesson(el) {
  const lesson = await storedReels[0](), listeners = {}, embedded = {}, {audio} = lesson.nodes
  const figures = {child_views: [], measure_layout() {}, update_layout() {}}
  let seen = JSON.parse(lesson.state).seen
  // The step that is asked for, the one that is shown with its reel, and the picture of that.
  let asked = null, step = null, reel = null, at = null

  const model = {
    tree: lesson.tree, state: lesson.state, get_child: () => [],
    on: (name, listener) => { listeners[name] = listener },
    send_msg: ({id, value, count}) => queueMicrotask(() => {
      seen = count
      answer(id, value)
      set({})
    }),
  }
  const set = (nodes) => {
    model.state = JSON.stringify({version: 0, seen, parts: [], nodes})
    listeners.state()
  }
  const note = (text, isRefusal) => {
    const element = el.elementOf(lesson.nodes.note)
    element.textContent = text
    element.dataset.refused = isRefusal
  }
  const show = (picture, ...more) => {
    at = picture
    showSources(reel, reel.pictures[at])
    note(reel.note, false)
    // A sound of other settings would not be what the plots show.
    set(mergedNodes(...more, reel.nodes[at], audio ? {[audio]: {hidden: true}} : {}))
  }

  const embed = async (tab) => {
    const {roots, large, small} = lesson.figures[tab]
    const holders = Object.entries(roots).map(([root, node]) => [root, el.elementOf(node)])
    const item = {docid: tab, roots: Object.fromEntries(holders), root_ids: Object.keys(roots)}
    const [views] = await Bokeh.embed.embed_items({[tab]: page.dataset.layout === "present" ? large : small}, [item])
    figures.child_views.push(...views.roots.filter((view) => view.model.id in roots))
    el.dispatchEvent(new Event("figures"))
  }
  const open = async (place) => {
    if (!(place in lesson.steps)) return
    const {tab, title} = lesson.steps[asked = place]
    const [opened] = await Promise.all([storedReels[place + 1](), embedded[tab] ??= embed(tab)])
    if (asked !== place) return
    step = place
    reel = opened
    el.overlay({})
    show(reel.opening, reel.page, {[lesson.nodes.contents]: {value: String(place)}})
    // A zoom into the last step's plot means nothing here.
    for (const view of figures.child_views) view.model.reset.emit()
    document.title = `${title} · Gabor Explorer`
    history.replaceState(null, "", `#${place + 1}`)
    document.getElementById("opening")?.remove()
  }
  // "#5" is the fifth step, and "#tour=5" the step of the app's link with that id.
  const openAddress = () => {
    const [, byId, number] = location.hash.match(/^#(tour=)?(\d+)$/) ?? []
    const place = byId ? lesson.steps.findIndex(({id}) => id === Number(number)) : Number(number) - 1
    open(place in lesson.steps ? place : step ?? 0)
  }

  const playSound = (sound) => {
    const player = el.querySelector("audio")
    set({[audio]: {hidden: false}})
    URL.revokeObjectURL(player.src)
    player.src = URL.createObjectURL(new Blob([reel.array(sound)], {type: "audio/flac"}))
    player.play().catch(() => {})
  }
  const answerPlayer = (id, message) => {
    const {order, is_play} = reel.control
    if ("stop" in message) {
      if (message.at !== null) show(order[message.at])
      return set({[id]: {"data-ended": message.stop}})
    }
    const place = order.indexOf(at), isAfresh = message.cue || (is_play && at === reel.opening)
    el.elementOf(id).hear({
      token: message.play, first: isAfresh || place === order.length - 1 ? 0 : Math.max(place, 0),
      reel: {...reel, pictures: order.map((picture) => reel.pictures[picture])},
      nodes: order.map((picture) => reel.nodes[picture]),
    })
  }
  const answer = (id, value) => {
    const element = el.elementOf(id), walk = {next: 1, back: -1}[element.dataset.control]
    const picture = id === reel?.control?.node ? reel.control.entered.indexOf(value) : -1
    const sound = reel?.sounds[at]?.[id]
    if (walk) open(asked + walk)
    else if (id === lesson.nodes.contents) open(Number(value))
    else if (element.matches(".player")) answerPlayer(id, value)
    else if (picture >= 0) show(picture)
    else if (typeof sound === "object") playSound(sound)
    else note(sound ?? lesson.needs_app, true)
  }

  // The stored answer that is nearest on the screen, by `distance` from each to it.
  const showNearest = (answers, distance) => {
    const distances = answers.map(({plot, x, y}) => distance(pixelOf(modelNamed(plot), x, y)))
    const least = Math.min(...distances)
    if (least < Infinity) show(answers[distances.indexOf(least)].picture)
  }
  addEventListener("plot-click", ({detail: {figure, x, y}}) => {
    const answers = reel.answers.filter(({plot}) => plot === figure.name), [left, top] = pixelOf(figure, x, y)
    if (!answers.length) return note(lesson.needs_app, true)
    el.querySelector(":focus")?.blur()
    showNearest(answers, ([x, y]) => Math.hypot(x - left, y - top))
  })
  addEventListener("keydown", (event) => {
    const [across, down] = DIRECTIONS[event.key] ?? []
    if (across === undefined || event.altKey || event.ctrlKey || event.metaKey) return
    if (!reel || document.activeElement.matches("input, select, audio")) return
    // The player's own listener has asked for a stop, which is answered first.
    queueMicrotask(() => {
      if (reel.answers.length) {
        const {plot, x, y} = reel.answers.find(({picture}) => picture === at) ?? reel.answers[0]
        const [left, top] = pixelOf(modelNamed(plot), x, y)
        showNearest(reel.answers, ([x, y]) => {
          const ahead = (x - left) * across + (y - top) * down, aside = (x - left) * down + (y - top) * across
          return ahead > 1 ? ahead + 3 * Math.abs(aside) : Infinity
        })
      } else if (reel.control && at + across in reel.control.entered) {
        show(at + across)
      }
    })
    if (reel.answers.length || across) event.preventDefault()
  })

  renderNodes({model, el, view: figures}, [runLayout, runFigures, runPlayer, runZooms])
  const page = el.querySelector(".page")
  addEventListener("hashchange", openAddress)
  openAddress()
}

runLesson(/** @type {Root} */ (document.getElementById("lesson")))
