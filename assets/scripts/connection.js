// Says when the server does not answer, and reloads the page once it is there again.
// It runs in page.html, before Bokeh, so that it also notices a reload that fails to connect.
//
// Bokeh's own reconnection is switched off. It does not notice a stall, gives up after five tries,
// is refused five minutes after the page was loaded, and restarts from the settings of that time.
window.connectionWatch = (() => {
  // Silence is counted in ticks, since a busy or sleeping browser skips them, and not by the clock.
  const TICK_MS = 500, SILENT_TICKS = 6, TICKS_PER_PROBE = 2, LOADING_TICKS = 16
  const PROBE_TIMEOUT_MS = 3000, RELOAD_TIMEOUT_MS = 15000
  // A browser keeps this many connections to a server. After a change of network all may be dead.
  const POOLED = 6
  // How long the server must answer probes, but not the page, before the page is reloaded.
  const PATIENCE_MS = {closed: 300, afterOutage: 1500, usual: 3500, download: 45000}
  // Only so many reloads follow each other, unless the page is touched or lasts for a while.
  const MOST_RELOADS = 3, LASTING_MS = 120000
  const WORDS = {
    silent: "The server is not answering, so the plots do not follow the controls. Trying again…",
    slow: "The connection is slow. The plots will follow when the download has arrived.",
    loading: "The server is not answering. Trying again…",
    givenUp: "The connection to the server keeps failing. The address holds your settings.",
    first: "The page has not reached its server yet.",
  }

  // What the page before this one handed over. A reload keeps the state of a history entry.
  const handed = history.state?.handed
  let reloads = history.state?.reloads ?? 0
  /** Null until the page is drawn. @type {Watched} */
  let page = null
  let ticks = 0, silence = 0, version = null, isClosed = false, isLeaving = false
  // Null while the server answers.
  let outage = null

  function say(text, canReload = false) {
    const notice = document.getElementById("connection"), words = notice?.firstChild, button = notice?.querySelector("button")
    // A tick may come while the notice is still being parsed.
    if (!button) return
    if (words.textContent !== text) words.textContent = text
    notice.hidden = !text
    button.hidden = !canReload
    page?.grey(Boolean(text))
  }

  async function reload() {
    if (isLeaving) return
    isLeaving = true
    history.replaceState({reloads: ++reloads, handed: page ? await page.handOver() : handed}, "")
    location.reload()
    // This page lives on for as long as the next one does not arrive.
    setTimeout(() => { isLeaving = false }, RELOAD_TIMEOUT_MS)
  }

  // One of the server's own scripts is cheap to ask for, and no proxy's error page passes for it.
  async function isServerThere() {
    const {src} = [...document.scripts].find(({src}) => src.includes("/bokeh."))
    const path = src.startsWith(`${location.origin}/`) ? src.split("?")[0] : "static/js/bokeh.min.js"
    /** @type {RequestInit} */
    const options = {method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(PROBE_TIMEOUT_MS)}
    const answer = await fetch(`${path}?probe=${Math.random()}`, options).catch(() => null)
    return Boolean(answer?.ok) && /javascript/.test(answer.headers.get("Content-Type"))
  }

  function patience({hasFailed}, latency) {
    if (isClosed) return PATIENCE_MS.closed
    // A slow server, or a slow network, is slow to answer the probes too.
    if (hasFailed) return PATIENCE_MS.afterOutage + 2 * latency
    return (page?.awaitsDownload() ? PATIENCE_MS.download : PATIENCE_MS.usual) + 4 * latency
  }

  async function probe(during) {
    const asked = performance.now(), isThere = await isServerThere(), now = performance.now()
    if (during !== outage || asked < during.lastAsked) return
    during.lastAsked = asked
    during.hasFailed ||= !isThere
    during.thereSince = isThere ? during.thereSince ?? now : null
    if (isThere && now - during.thereSince >= patience(during, now - asked)) reload()
  }

  function tick() {
    if (document.hidden || isLeaving) return
    ticks += 1
    // Bokeh does not report a first connection that fails, so that too is known by its silence.
    const isWaiting = page ? page.isWaiting() : document.readyState === "complete" && !window.Bokeh?.documents[0]
    const hasHeard = version !== (version = page?.version())
    silence = isWaiting && !hasHeard ? silence + 1 : 0
    if (!isClosed && silence < (page ? SILENT_TICKS : LOADING_TICKS)) {
      outage = null
      say(page?.notice() ?? "")
      if (!isWaiting && ticks % TICKS_PER_PROBE === 0) page?.pingIfDue()
      // Panel drops the answer to an entry that was made before the plots were drawn.
      if (silence === SILENT_TICKS / 2) page?.ping()
    } else if (!page && reloads === 0) {
      // A first visit has nothing to recover, and a reload would only add to a busy server's work.
      say(WORDS.first, true)
    } else if (reloads >= MOST_RELOADS) {
      outage = null
      say(WORDS.givenUp, true)
    } else {
      outage ??= {start: ticks, lastAsked: 0, thereSince: null, hasFailed: false}
      const isSlow = !isClosed && !outage.hasFailed && outage.thereSince && page?.awaitsDownload()
      say(isSlow ? WORDS.slow : page ? WORDS.silent : WORDS.loading, Boolean(isSlow))
      const isDue = outage.thereSince || (ticks - outage.start) % TICKS_PER_PROBE === 0
      // The first probes use up the pool, so that neither later ones nor the reload wait on it.
      for (let left = ticks === outage.start ? POOLED : Number(Boolean(isDue)); left > 0; left--) probe(outage)
    }
  }

  for (const touch of ["pointerdown", "keydown"]) addEventListener(touch, () => { if (page) reloads = 0 }, true)
  setInterval(tick, TICK_MS)

  return {
    handed,
    reload,
    // Called by recovery.js.
    watch(drawn) {
      page = drawn
      silence = 0
      outage = null
      say(page.notice())
      setTimeout(() => { if (!isClosed) reloads = 0 }, LASTING_MS)
      Bokeh.documents[0].on_event("connection_lost", () => { isClosed = true })
      // A phone that wakes may hold a connection that is long dead.
      document.addEventListener("visibilitychange", () => document.hidden || isClosed || page.ping())
    },
  }
})()
