// Sends the arrow keys to the server while a card that asks for them is on screen.
const STEPS = {ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowDown: [0, -1], ArrowUp: [0, 1]}
// These use the arrow keys themselves.
const OWN_ARROWS = "input, select, textarea, audio, [role='tab']"

/** @type {Part} */
export function runArrows(page) {
  document.addEventListener("keydown", (event) => {
    const step = STEPS[event.key]
    if (!step || event.altKey || event.ctrlKey || event.metaKey || event.defaultPrevented) return
    const target = /** @type {Element} */ (event.composedPath()[0])
    if (target.matches(OWN_ARROWS) || page.querySelector("dialog[open], :popover-open")) return
    const listener = [...page.querySelectorAll(".arrows")].find(({parentNode}) => parentNode.offsetParent)
    if (!listener) return
    event.preventDefault()
    listener.say(step)
  })
  // A click on a plot does not take the focus from a slider, which would then keep the keys.
  page.addEventListener("pointerdown", ({target}) => {
    if (target.closest(".card:has(> .arrows)")) page.querySelector(":focus")?.blur()
  }, true)
}
