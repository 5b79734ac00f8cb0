// The lesson file's stand-in for the server. It answers the page's entries with the pictures that
// explorer/export/lesson stored, and computes nothing.
import {runFigures} from "./figures.js"
import {runLayout} from "./layout.js"
import {renderNodes} from "./nodes.js"
import {modelNamed, runPlayer, showSources, unpackReel} from "./player.js"
import {runZooms} from "./zoom.js"

const DIRECTIONS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1]}

const SOUND_MARK = "♪"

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

// A typed number as its value, so that 0.8, 0,8 and 4/5 are alike. Other text stays text.
function meaningOf(typed) {
  const text = String(typed).trim().toLowerCase().replace("−", "-")
  const [top, bottom = 1, extra] = text.replace(",", ".").split("/").map((part) => part.trim() ? Number(part) : NaN)
  return extra === undefined && Number.isFinite(top / bottom) ? (top / bottom).toPrecision(12) : text
}

/** Marks these of a slider's `count` positions, and gives a function that unmarks them. @param {NodeElement} entry */
function markPositions(entry, positions, count) {
  const marks = Object.assign(document.createElement("div"), {className: "sounding", ariaHidden: "true"})
  for (const position of positions) {
    const mark = marks.appendChild(document.createElement("span"))
    mark.textContent = SOUND_MARK
    mark.style.left = `${100 * position / (count - 1)}%`
  }
  entry.after(marks)
  const follower = new ResizeObserver(() => {
    Object.assign(marks.style, {left: `${entry.offsetLeft}px`, width: `${entry.offsetWidth}px`})
  })
  follower.observe(entry)
  follower.observe(entry.parentNode)
  return () => { follower.disconnect(); marks.remove() }
}

/** @param {Root} el */
async function runLesson(el) {
  const lesson = await storedReels[0](), listeners = {}, embedded = {}, {audio} = lesson.nodes, {words} = lesson
  if (!document.styleSheets.length) {
    document.getElementById("opening").textContent = words.no_styles
    return
  }
  const figures = {child_views: [], measure_layout() {}, update_layout() {}}
  let seen = JSON.parse(lesson.state).seen
  // The step that is asked for, the one that is shown with its reel, and the picture of that.
  let asked = null, step = null, reel = null, at = null, unmark = null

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
    note(`${reel.note} ${lacksSounds() ? words.sounding : ""}`.trim(), false)
    // A sound of other settings would not be what the plots show.
    set(mergedNodes(...more, reel.nodes[at], audio ? {[audio]: {hidden: true}} : {}))
    markChoices()
  }
  const lacksSounds = () => reel.sounding.length > 0 && reel.sounding.length < reel.control?.entered.length
  // A list's options are written anew whenever the settings change them.
  const markChoices = () => {
    for (const option of reel.control ? el.elementOf(reel.control.node).querySelectorAll("option") : []) {
      const picture = reel.control.entered.indexOf(option.value), isMarked = lacksSounds() && reel.sounding.includes(picture)
      option.disabled = picture < 0
      option.label = isMarked ? `${option.text} ${SOUND_MARK}` : option.text
    }
  }

  const embed = async (tab) => {
    const {roots, clickable, large, small} = lesson.figures[tab]
    const holders = Object.entries(roots).map(([root, node]) => [root, el.elementOf(node)])
    const item = {docid: tab, roots: Object.fromEntries(holders), root_ids: Object.keys(roots)}
    const [views] = await Bokeh.embed.embed_items({[tab]: page.dataset.layout === "present" ? large : small}, [item])
    figures.child_views.push(...views.roots.filter((view) => view.model.id in roots))
    for (const figure of clickable.map(modelNamed)) figure.on_event("tap", ({x, y}) => answerClick(figure, x, y))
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
    const entry = reel.control && el.elementOf(reel.control.node)
    unmark?.()
    unmark = entry?.type === "range" && lacksSounds() ? markPositions(entry, reel.sounding, reel.control.entered.length) : null
    // A zoom into the last step's plot means nothing here.
    for (const view of figures.child_views) view.model.reset.emit()
    document.title = `${title} · Gabor Explorer`
    document.getElementById("opening")?.remove()
    try {
      history.replaceState(null, "", `#${place + 1}`)
    } catch {
      // A srcdoc frame and JupyterLab's viewer have no address of their own.
    }
  }
  // "#5" is the fifth step, and "#tour=5" the step of the app's link with that id.
  const openAddress = () => {
    const [, byId, number] = location.hash.match(/^#(tour=)?(\d+)$/) ?? []
    const place = byId ? lesson.steps.findIndex(({id}) => id === Number(number)) : Number(number) - 1
    open(place in lesson.steps ? place : step ?? 0)
  }

  const playSound = (sound, clip) => {
    const player = el.querySelector("audio")
    set({[audio]: {hidden: false, "aria-label": clip}})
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
  // The picture that an entry asks for, or −1. A slider's number may be typed beside it.
  const pictureFor = (id, value) => {
    if (!reel?.control) return -1
    const {node, entered} = reel.control, element = el.elementOf(id)
    if (element.type !== "text") return id === node ? entered.indexOf(value) : -1
    if (id !== node && !element.closest(".dial")?.contains(el.elementOf(node))) return -1
    return entered.findIndex((_, picture) => meaningOf(reel.nodes[picture][id]?.value) === meaningOf(value))
  }
  const answer = (id, value) => {
    const element = el.elementOf(id), walk = {next: 1, back: -1}[element.dataset.control]
    const picture = pictureFor(id, value), sound = reel?.sounds[at][id]
    if (walk) open(asked + walk)
    else if (id === lesson.nodes.contents) open(Number(value))
    else if (element.matches(".player")) answerPlayer(id, value)
    else if (picture >= 0) show(picture)
    else if (typeof sound === "object") playSound(sound, element.dataset.control)
    else if (sound) note(sound, true)
    else note(reel?.sounds[reel.opening][id] && lacksSounds() ? words.sounding : words.needs_app, true)
  }

  // The stored answer that is nearest on the screen, by `distance` from each to it.
  const showNearest = (answers, distance) => {
    const distances = answers.map(({plot, x, y}) => distance(pixelOf(modelNamed(plot), x, y)))
    const least = Math.min(...distances)
    if (least < Infinity) show(answers[distances.indexOf(least)].picture)
  }
  const answerClick = (figure, x, y) => {
    const answers = reel.answers.filter(({plot}) => plot === figure.name), [left, top] = pixelOf(figure, x, y)
    if (!answers.length) return note(words.needs_app, true)
    el.querySelector(":focus")?.blur()
    showNearest(answers, ([x, y]) => Math.hypot(x - left, y - top))
  }
  addEventListener("securitypolicyviolation", ({effectiveDirective}) => {
    if (effectiveDirective === "media-src") note(words.no_media, true)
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
