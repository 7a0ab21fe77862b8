// Runs before the page. `audit()` then lists each text that is cut or lies on another, in the page
// and on its canvases, and each plot that is too low.
(() => {
  const LEAST_PLOT_PX = 200, SLACK_PX = 1.5
  const painted = new Map(), pen = CanvasRenderingContext2D.prototype

  function hook(name, note) {
    const original = pen[name]
    pen[name] = function (...values) {
      note.apply(this, values)
      return original.apply(this, values)
    }
  }
  function onCanvas(context, left, top, right, bottom) {
    const matrix = context.getTransform()
    const corners = [[left, top], [right, top], [left, bottom], [right, bottom]].map(([x, y]) => matrix.transformPoint({x, y}))
    const [xs, ys] = [corners.map(({x}) => x), corners.map(({y}) => y)]
    return {left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys)}
  }
  hook("clearRect", function () { painted.delete(this.canvas) })
  hook("beginPath", function () { this.lastBox = null })
  hook("rect", function (x, y, width, height) { this.lastBox = onCanvas(this, x, y, x + width, y + height) })
  hook("clip", function () { this.clipBox = this.lastBox ?? this.clipBox })
  hook("save", function () { (this.clipBoxes ??= []).push(this.clipBox) })
  hook("restore", function () { this.clipBox = this.clipBoxes?.pop() })
  hook("fillText", function (text, x, y) {
    if (!painted.get(this.canvas)?.fresh) {
      const texts = Object.assign([], {fresh: true})
      painted.set(this.canvas, texts)
      setTimeout(() => { texts.fresh = false })
    }
    const size = this.measureText(text)
    const box = onCanvas(this, x - size.actualBoundingBoxLeft, y - size.actualBoundingBoxAscent,
      x + size.actualBoundingBoxRight, y + size.actualBoundingBoxDescent)
    const texts = painted.get(this.canvas)
    const again = texts.some((other) => other.text === text && other.box.left === box.left && other.box.top === box.top)
    const bubble = String(text).startsWith("She ")  // It flies with a bee, on a card of its own.
    if (String(text).trim() && !again && !bubble) texts.push({text, box, clip: this.clipBox, size: parseFloat(this.font.match(/[\d.]+px/))})
  })

  const all = (root) => [...root.querySelectorAll("*")].flatMap((e) => [e, ...(e.shadowRoot ? all(e.shadowRoot) : [])])
  const above = (e) => e ? [e, ...above(e.parentElement ?? e.getRootNode().host)] : []
  const common = (a, b) => ({
    left: Math.max(a.left, b.left), top: Math.max(a.top, b.top),
    right: Math.min(a.right, b.right), bottom: Math.min(a.bottom, b.bottom),
  })
  const pastSides = (box, frame) => box.left < frame.left - SLACK_PX || box.right > frame.right + SLACK_PX
  const pastEnds = (box, frame) => box.top < frame.top - SLACK_PX || box.bottom > frame.bottom + SLACK_PX

  function* overlaps(texts) {
    for (const [index, one] of texts.entries()) {
      for (const other of texts.slice(0, index)) {
        const {left, top, right, bottom} = common(one.box, other.box)
        if (right - left > SLACK_PX && bottom - top > SLACK_PX) yield `"${one.text}" lies on "${other.text}"`
      }
    }
  }

  // What scrolls is not cut, and only the part that shows can lie on something.
  function* checkFrames(element, text, box, seen) {
    if (pastSides(box, {left: 0, right: innerWidth}) && !element.closest("math, [data-key=columns]")) yield `"${text}" is off the screen`
    for (const frame of above(element).slice(0, -2)) {
      const {overflowX, overflowY} = getComputedStyle(frame), bounds = frame.getBoundingClientRect()
      if (overflowX === "visible") continue
      if (overflowX === "hidden" && pastSides(box, bounds) || overflowY === "hidden" && pastEnds(box, bounds)) yield `"${text}" is cut`
      box = common(box, bounds)
      if (box.right <= box.left || box.bottom <= box.top) return
    }
    if (!element.closest("math")) seen.push({text, box})
  }

  function* checkPage(shown) {
    const seen = [], ruler = document.createElement("canvas").getContext("2d")
    for (const element of shown.filter((e) => !e.matches("style, script, option, optgroup"))) {
      if (element.matches("select, input[type=text]")) {
        const text = element.selectedOptions?.[0]?.text ?? element.value, style = getComputedStyle(element)
        ruler.font = `${style.fontWeight} ${style.fontSize} ${style.fontFamily}`
        const room = element.clientWidth - 2 * parseFloat(style.paddingLeft) - (element.options ? 16 : 0)
        if (ruler.measureText(text).width > room + SLACK_PX) yield `"${text}" is cut in its box`
        yield* checkFrames(element, text, element.getBoundingClientRect(), seen)
      }
      for (const node of element.childNodes) {
        if (node.nodeType !== Node.TEXT_NODE || !node.data.trim() || getComputedStyle(element).fontSize === "0px") continue
        const range = new Range()
        range.selectNode(node)
        for (const box of range.getClientRects()) yield* checkFrames(element, node.data, box, seen)
      }
    }
    yield* overlaps(seen)
  }

  function* checkCanvas(canvas) {
    const box = canvas.getBoundingClientRect(), texts = painted.get(canvas) ?? []
    const card = above(canvas).find((e) => e.matches(".card"))?.getBoundingClientRect()
    if (box.height < LEAST_PLOT_PX) yield `a plot is ${Math.round(box.height)} px high`
    if (box.height > innerHeight - 100) yield "a plot is too high to be seen whole"
    if (card && (pastSides(box, card) || pastEnds(box, card))) yield "a plot is cut by its card"
    const place = above(canvas).find((e) => e.matches(".plot, .display"))?.getBoundingClientRect()
    if (place && place.width - box.width > 30) yield "a plot does not fill its place"
    const whole = {left: 0, top: 0, right: canvas.width, bottom: canvas.height}
    for (const {text, box, clip} of texts) {
      const frame = common(whole, clip ?? whole)
      if (pastSides(box, frame) || pastEnds(box, frame)) yield `"${text}" is cut in a plot`
    }
    yield* overlaps(texts)
  }

  // The smallest type in sight, as [pixels, text], leaving out sub- and superscripts.
  window.smallest = (selector = "*") => {
    const shown = all(document.body).filter((e) => e.checkVisibility({visibilityProperty: true}) && e.matches(selector))
    const worded = (e) => e.matches("input[type=text], select") || [...e.childNodes].some((node) => node.data?.trim())
    return [
      ...shown.filter((e) => worded(e) && !e.closest("sup, msub, msup")).map((e) => [parseFloat(getComputedStyle(e).fontSize), e.textContent]),
      ...shown.flatMap((e) => painted.get(e) ?? []).map(({size, text}) => [size, text]),
    ].sort(([a], [b]) => a - b)[0]
  }
  // What would have to be scrolled.
  window.scrolling = () => [document.documentElement, ...all(document.body)]
    .filter((e) => e.checkVisibility() && (e === document.documentElement || /auto|scroll/.test(getComputedStyle(e).overflow)))
    .filter((e) => e.scrollHeight > e.clientHeight + 1 || e.scrollWidth > e.clientWidth + 1).map((e) => e.className || e.tagName)

  window.audit = (part = document.body) => {
    const shown = all(part.shadowRoot ?? part).filter((e) => e.checkVisibility({visibilityProperty: true}))
    const canvases = shown.filter((e) => e.matches("canvas"))
    const faults = [...checkPage(shown), ...canvases.flatMap((canvas) => [...checkCanvas(canvas)])]
    if (document.documentElement.scrollWidth > innerWidth) faults.push("the page scrolls sideways")
    return {faults: [...new Set(faults)], wordsInPlots: canvases.flatMap((canvas) => painted.get(canvas) ?? []).length}
  }
})()
