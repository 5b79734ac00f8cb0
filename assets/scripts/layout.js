// Lays the page out for a desk, a projector or a phone, and listens to the keyboard.
const PHONE_WIDTH = 700, LOW_HEIGHT = 520
const MARGIN = 8
// These are pressed several times in a row, so their menu stays open.
const REPEATED = ["undo", "redo"]

/** @param {NodeElement} page */
function layoutOf(page, hasBar) {
  if (innerWidth < PHONE_WIDTH) return "phone"
  if (innerHeight < LOW_HEIGHT) return "low"
  return hasBar && page.dataset.mode === "desk" ? "lesson" : page.dataset.mode
}

// The boxes that `parent` lays out, looking through wrappers that have none.
function boxesIn(parent) {
  return [...parent.children].flatMap((child) => {
    const {display} = getComputedStyle(child)
    return display === "contents" ? boxesIn(child) : display === "none" ? [] : [child]
  })
}

const overflows = (dock) => dock.scrollHeight > dock.clientHeight

// A projector does not scroll, so the lowest-ranked controls are hidden until "All controls" is pressed.
/** @param {NodeElement} dock */
function fitControls(dock, limited) {
  const spill = (boxes, on) => boxes.forEach((box) => box.toggleAttribute("data-spilt", on))
  spill([...dock.querySelectorAll("[data-spilt]")], false)
  dock.classList.remove("crowded")
  dock.classList.toggle("crowded", limited && overflows(dock))
  if (!dock.classList.contains("crowded") || dock.classList.contains("whole")) return
  const byRank = new Map()
  for (const box of boxesIn(dock).filter((box) => box.dataset.rank)) {
    const rank = Number(box.dataset.rank)
    byRank.set(rank, [...byRank.get(rank) ?? [], box])
  }
  const groups = [...byRank.keys()].sort((a, b) => a - b).map((rank) => byRank.get(rank))
  // The focused control and any open fold are kept first.
  const inUse = groups.filter((boxes) => boxes.some((box) => box.matches(":focus-within, [open], :has([open])")))
  groups.forEach((boxes) => spill(boxes, true))
  for (const boxes of new Set([...inUse, ...groups])) {
    spill(boxes, false)
    if (overflows(dock) && boxes !== (inUse[0] ?? groups[0])) spill(boxes, true)
  }
}

/** @param {NodeElement} page */
function unfold(page, marked) {
  for (const fold of page.querySelectorAll(".dock details.fold")) {
    fold.open = marked.some((control) => fold.contains(control))
  }
}

/** @param {NodeElement} page */
function scrollToStart(page, marked) {
  scrollTo(0, 0)
  for (const part of page.querySelectorAll(".dock, .sidebar, .toolbox, .cards")) {
    part.scrollTop = 0
    // scrollIntoView would also scroll a site that has this page in a frame.
    for (const control of marked.filter((control) => part.contains(control) && control.offsetHeight).reverse()) {
      const box = control.getBoundingClientRect(), view = part.getBoundingClientRect()
      part.scrollTop += Math.min(Math.max(box.bottom - view.bottom, 0), box.top - view.top)
    }
  }
}

/** @param {HTMLElement} menu @param {HTMLElement} opener */
function placeMenu(menu, opener) {
  const box = opener.getBoundingClientRect()
  // A long menu in the header scrolls, so that it does not cover its own button.
  if (opener.closest(".top")) menu.style.maxHeight = `${innerHeight - box.bottom - MARGIN}px`
  const {offsetWidth, offsetHeight} = menu
  const within = (start, size, room) => `${Math.max(MARGIN, Math.min(start, room - size - MARGIN))}px`
  menu.style.left = within(box.right - offsetWidth, offsetWidth, innerWidth)
  menu.style.top = within(box.bottom, offsetHeight, innerHeight)
}

/** @param {NodeElement} page */
function listenToKeys(page) {
  const press = (name) => page.querySelector(`button[data-control='${name}']`).click()
  let isTyping = false
  page.addEventListener("input", (event) => { isTyping = event.target.type === "text" })
  page.addEventListener("change", () => { isTyping = false })
  page.addEventListener("focusout", () => { isTyping = false })

  const actionOf = (event) => {
    const key = event.key.toLowerCase(), inTour = page.dataset.tour === "true"
    if (event.altKey || page.querySelector("dialog[open]")) return null
    if (event.ctrlKey || event.metaKey) {
      // Text that is still being typed has the browser's own undo.
      return isTyping ? null : {z: event.shiftKey ? "redo" : "undo", y: "redo"}[key]
    }
    if (page.querySelector(":popover-open")) return null
    if (key === "escape") return page.dataset.focus === "true" ? "unfocus" : null
    if (inTour) return {pagedown: "next", pageup: "back"}[key]
    return page.dataset.mode === "present" && key === "pagedown" ? "tour" : null
  }
  document.addEventListener("keydown", (event) => {
    const action = event.key && actionOf(event)
    if (!action) return
    event.preventDefault()
    press(action)
  }, true)

  const tabList = page.querySelector("[role='tablist']")
  tabList.addEventListener("keydown", ({key, target}) => {
    const tabs = [...tabList.children], place = tabs.indexOf(target)
    const next = {ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1}[key]
    if (next !== undefined) tabs.at(next % tabs.length).focus()
  })
}

/** @type {Part} */
export function runLayout(page, el) {
  const dock = page.querySelector(".dock")
  const stage = page.querySelector(".stage"), banner = page.querySelector(".banner")
  const isNew = ((last = {}) => (name, value) => last[name] !== (last[name] = value))()

  const arrange = () => {
    const hasMoved = isNew("scene", page.dataset.scene)
    if (hasMoved) dock.classList.remove("whole")
    const hasBar = page.dataset.guided === "true" && !dock.classList.contains("whole")
    const layout = page.dataset.layout = layoutOf(page, hasBar)
    page.classList.toggle("bar", hasBar && (layout === "lesson" || layout === "present"))
    if (isNew("looks", `${layout} ${page.dataset.theme} ${innerWidth} ${innerHeight}`)) {
      document.documentElement.dataset.theme = page.dataset.theme
      page.dispatchEvent(new Event("restyled"))
    }
    // Within a step the banner does not shrink, so the plots stay put when a warning goes.
    if (isNew("banner", `${page.dataset.scene} ${layout} ${innerWidth}`)) banner.style.minHeight = ""
    if (page.dataset.tour === "true") banner.style.minHeight = `${banner.offsetHeight}px`
    const marked = [...page.querySelectorAll(".dock [data-marked='true']")]
    if (hasMoved) unfold(page, marked)
    const contents = [...dock.querySelectorAll("[data-rank], .note")].map((part) => [part.dataset.rank, part.hidden, part.open])
    const key = `${layout} ${hasBar} ${dock.classList.contains("whole")} ${innerWidth} ${innerHeight} ${contents}`
    const isOverfull = () => layout === "present" && !dock.classList.contains("whole") && overflows(dock)
    if (isNew("controls", key) || isOverfull()) fitControls(dock, layout === "present")
    if (isNew("view", `${page.dataset.scene} ${layout}`)) scrollToStart(page, marked)
    if (layout === "phone") {
      page.style.setProperty("--dock", `${dock.offsetHeight}px`)
      page.style.setProperty("--room", `${dock.offsetTop - stage.offsetTop}px`)
    }
  }
  el.addEventListener("updated", arrange)
  addEventListener("resize", arrange)
  dock.addEventListener("toggle", arrange, true)
  dock.querySelector(".all-controls").onclick = () => { dock.classList.toggle("whole"); arrange() }

  page.addEventListener("click", ({target}) => {
    if (target instanceof HTMLDialogElement) target.close()
    const button = target.closest(".button"), menu = button?.popoverTargetElement
    if (menu) {
      requestAnimationFrame(() => placeMenu(menu, button))
    } else if (button && !REPEATED.includes(button.dataset.control)) {
      button.closest(":popover-open")?.hidePopover()
    }
  })
  listenToKeys(page)
  document.getElementById("loader")?.remove()
}
