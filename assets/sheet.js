// The browser's half of explorer/views/sheet.py.
const CHUNK_BYTES = 4 * 2 ** 20
// After this long an unanswered message counts as lost, and no longer holds a slider back.
const PATIENCE_MS = 2000
const SLOP_PX = 6
const PROPERTIES = {html: "innerHTML", value: "value", checked: "checked", disabled: "disabled", hidden: "hidden"}
const ENTERED = ["value", "checked"]

// Bokeh's own MathJax is large, so it is fetched from this server when a formula first shows.
async function typeset(element, tex) {
  window.mathJaxLoading ??= new Promise((onload) => {
    const src = document.querySelector("script[src*='/bokeh.']").src.replace("/bokeh.", "/bokeh-mathjax.")
    document.head.append(Object.assign(document.createElement("script"), {src, onload}))
  })
  await window.mathJaxLoading
  element.append(Bokeh.require("models/text/mathjax/index").tex2svg(tex, {display: true}))
}

function assign(element, name, value) {
  if (name === "tex") {
    typeset(element, value)
  } else if (name === "modal") {
    queueMicrotask(() => element.showModal())
  } else if (name in PROPERTIES) {
    element[PROPERTIES[name]] = value
  } else {
    element.setAttribute(name, value)
  }
}

function play(player, wav) {
  URL.revokeObjectURL(player.src)
  player.src = URL.createObjectURL(new Blob([wav], {type: "audio/wav"}))
  // A browser that will not start by itself still shows the play button.
  player.play().catch(() => {})
}

// A slider jumps to a finger at once, even to one that only means to scroll past it.
function onSlide(slider, slid) {
  let touch = null
  const follow = () => {
    if (touch?.scrolls) slider.value = touch.value
    else if (touch?.scrolls !== null) slid()
  }
  slider.oninput = follow
  slider.addEventListener("touchstart", ({touches: [{screenX, screenY}]}) => {
    touch = {screenX, screenY, value: slider.value, scrolls: null}
  }, {capture: true, passive: true})
  slider.addEventListener("touchmove", ({touches: [{screenX, screenY}]}) => {
    const across = Math.abs(screenX - touch.screenX), down = Math.abs(screenY - touch.screenY)
    if (touch.scrolls !== null || Math.max(across, down) < SLOP_PX) return
    touch.scrolls = down > across
    follow()
  }, {passive: true})
  slider.addEventListener("touchend", () => {
    touch.scrolls ??= false
    if (slider.value !== touch.value) follow()
    touch = null
  })
  slider.addEventListener("touchcancel", () => { slider.value = touch.value; touch = null })
}

// A lesson file has no server, and brings other `parts`.
export function render({model, el, view, parts = [runFrame, runFigures, runBridge, runHandles, runPlayer]}) {
  // By node: its element, the attributes that the server wants, and those that it has.
  const elements = new Map(), wanted = new Map(), shown = new Map()
  const held = new Map(), unsettled = new Set(), figureHolders = []
  let state = JSON.parse(model.state), sent = state.seen, sentAt = 0, onAnswer = [], overlaid = {}

  const send = (id, value) => {
    sentAt = performance.now()
    model.send_msg({id, value, count: ++sent, has: state.version})
  }
  const release = () => {
    held.forEach((value, id) => send(id, value))
    held.clear()
  }

  // A drag has one message under way at a time, so a slow server is never flooded.
  const enter = (id, name, value, {dragging = false} = {}) => {
    shown.get(id)[name] = value
    unsettled.add(id)
    held.set(id, value)
    if (!dragging || state.seen >= sent || performance.now() - sentAt > PATIENCE_MS) release()
  }

  const upload = async (id, input) => {
    const [file] = input.files
    if (!file) return
    const {name, size} = file
    const end = size > Number(input.dataset.mostBytes) ? 0 : size
    input.disabled = true
    for (let start = 0; start === 0 || start < end; start += CHUNK_BYTES) {
      const chunk = await file.slice(start, Math.min(start + CHUNK_BYTES, end)).arrayBuffer().catch(() => null)
      send(id, {name, size, start, chunk})
      if (chunk === null) break
      await new Promise((resolve) => onAnswer.push(resolve))
    }
    Object.assign(input, {value: "", disabled: false})
  }

  const listen = (id, element) => {
    if (element.localName === "button") {
      element.onclick = () => { release(); send(id, null) }
    } else if (element.localName === "div") {
      element.say = (value) => { release(); send(id, value) }
    } else if (element.type === "range") {
      onSlide(element, () => enter(id, "value", element.value, {dragging: true}))
    } else if (element.type === "file") {
      element.onchange = () => upload(id, element)
    } else {
      const name = element.type === "checkbox" ? "checked" : "value"
      element.onchange = () => enter(id, name, element[name])
    }
  }

  const want = (id, values) => {
    Object.assign(wanted.get(id), values)
    unsettled.add(id)
  }

  const build = (node) => {
    if (typeof node === "string") return node
    const element = document.createElement(node.tag)
    element.append(...(node.children ?? []).map(build))
    Object.entries(node.fixed).forEach(([name, value]) => assign(element, name, value))
    elements.set(node.id, element)
    shown.set(node.id, {})
    wanted.set(node.id, {})
    if (node.live) want(node.id, node.live)
    if (node.listens) listen(node.id, element)
    if ("figure" in node) figureHolders[node.figure] = element
    return element
  }

  const settle = (id) => {
    const element = elements.get(id), values = {...wanted.get(id), ...overlaid[id]}, before = shown.get(id)
    const changed = Object.keys(values).filter((name) => values[name] !== before[name])
    for (const name of changed.filter((name) => !ENTERED.includes(name))) {
      assign(element, name, before[name] = values[name])
      // New options or ends can move the value, so it is written again below.
      if (name === "html" || name === "min" || name === "max") delete before.value
    }
    if (element.localName === "audio" && element.hidden) element.pause()
    // An answer to an older message would pull a control back from under the hand.
    if (state.seen < sent) return
    for (const name of ENTERED) {
      if (name in values && values[name] !== before[name]) assign(element, name, before[name] = values[name])
    }
    unsettled.delete(id)
  }

  const update = () => {
    state = JSON.parse(model.state)
    if (state.seen >= sent) {
      onAnswer.splice(0).forEach((resolve) => resolve())
      release()
    }
    for (const {parent, tree} of state.parts) {
      if (!elements.has(tree.id)) elements.get(parent).append(build(tree))
    }
    Object.entries(state.nodes).forEach(([id, values]) => want(id, values))
    unsettled.forEach(settle)
    el.dispatchEvent(new Event("updated"))
  }

  // A picture that is being played: by node, attributes that stand in for the server's.
  el.overlay = (nodes) => {
    Object.keys({...overlaid, ...nodes}).forEach((id) => unsettled.add(id))
    overlaid = nodes
    unsettled.forEach(settle)
    el.dispatchEvent(new Event("updated"))
  }
  el.elementOf = (id) => elements.get(id)

  const placeFigures = () => {
    model.get_child("figures").forEach((figure, place) => {
      if (figure && !figureHolders[place].firstChild) figureHolders[place].append(figure)
    })
    el.dispatchEvent(new Event("figures"))
  }

  el.replaceChildren(...JSON.parse(model.tree).map(build))
  const page = el.querySelector(".page")
  if (page) parts.forEach((run) => run(page, el, view))
  update()
  placeFigures()
  model.on("state", update)
  model.on("figures", placeFigures)
  model.on("msg:custom", ({id, ...message}) => {
    const element = elements.get(id)
    "wav" in message ? play(element, message.wav) : element.hear(message)
  })
}
