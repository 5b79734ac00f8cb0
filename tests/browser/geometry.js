// Measures the page for geometry.py.
(page) => {
  const COVER = "[popover], details:not([open])"
  const box = (part) => part.getBoundingClientRect()
  const name = (part) => part.dataset.plot ?? part.dataset.control ?? part.ariaLabel
    ?? `${part.localName}.${part.className} ${part.textContent.slice(0, 30)}`
  const isShown = (part) => part.checkVisibility({visibilityProperty: true}) && box(part).width > 1
  const described = (part) => {
    const {left, top, right, bottom} = box(part)
    return {name: name(part), left, top, right, bottom}
  }
  const all = (selector) => [...page.querySelectorAll(selector)].filter(isShown)
  const isOnTop = (part) => [0.1, 0.9].every((share) => {
    const {left, top, width, height} = box(part)
    return part.contains(page.getRootNode().elementFromPoint(left + width / 2, top + share * height))
  })
  const hasText = (part) => [...part.childNodes].some((node) => node.nodeType == 3 && node.data.trim())
  const axes = [...Bokeh.index.all_views()]
    .filter((view) => view.model.type.endsWith("Axis") && view.plot_view?.el?.checkVisibility())
  const axisSizes = axes.flatMap(({visuals}) => [visuals.major_label_text, visuals.axis_label_text])
  const root = document.scrollingElement
  return {
    screen: [innerWidth, innerHeight],
    page: [root.scrollWidth, root.scrollHeight],
    cut: all("*").filter((part) => !part.matches("input, select, .progress p")
      && getComputedStyle(part).overflowY != "visible")
      .map((part) => [name(part), part.scrollWidth - part.clientWidth,
              part.scrollHeight - part.clientHeight]),
    targets: all("button, input, select, summary, audio").map(described),
    inView: all("button, input, select, summary, audio, a[href]")
      .filter((part) => part.type == "file" || part.checkVisibility({opacityProperty: true}))
      .filter((part) => box(part).top < innerHeight && box(part).bottom > 0).map(name),
    // Controls in use that the Tab key skips, or that lie behind more than one menu or fold.
    buried: [...page.querySelectorAll("button, input, select")]
      .filter((part) => !part.closest("[hidden], [data-rank='-1'], [role='tab']"))
      .filter((part) => part.tabIndex < 0 || part.closest(COVER)?.parentElement.closest(COVER))
      .map(name),
    words: all("h1, .banner p, .caption, .legend, .finding span, .field > span, .readouts")
      .map(described),
    figures: all(".figures").map((part) => ({...described(part), name: name(part.closest(".card"))})),
    seen: {
      plots: all(".card")
        .filter((card) => isOnTop(card.querySelector(card.dataset.empty == "true" ? ".finding" : ".figures, .body")))
        .map(name),
      controls: all(".dock [data-control]").filter(isOnTop).map(name),
      marked: all("[data-marked='true']").map(name),
    },
    type: [
      ...all("*").filter((part) => hasText(part) || part.matches("select, [type='text']"))
        .map((part) => [name(part), parseFloat(getComputedStyle(part).fontSize)]),
      ...axisSizes.map((text) => ["an axis", parseFloat(text.get_text_font_size())]),
    ],
    overlaps: (() => {
      const parts = all(`button, input, select, summary, h1, .banner p, .caption, .legend,
        .finding span, .figures, .field > span, .readouts`)
      // Under the dock, and beyond its edges, things are scrolled out of sight.
      const layer = (part) => page.dataset.layout == "phone" && !!part.closest(".dock")
      const meet = (a, b) => Math.min(a.right, b.right) - Math.max(a.left, b.left) > 1
        && Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top) > 1
      return parts.flatMap((a, place) => parts.slice(0, place)
        .filter((b) => layer(a) == layer(b) && !b.contains(a) && meet(box(a), box(b)))
        .map((b) => `${name(a)} overlaps ${name(b)}`))
    })(),
  }
}
