// Works one visible control for each pair of random numbers, often to an end of its range, and
// returns the tab and model of each step.
async (steps) => {
  const within = (root) => [...root.querySelectorAll("*")].flatMap((e) =>
    e.matches(".bk-Figure") ? [] : e.shadowRoot ? within(e.shadowRoot) : [e])
  const skipped = "[data-key=link], [data-key=save], [data-key=presenting], [data-key=reseed]"
  const seen = []
  for (const [which, where] of steps) {
    const all = within(document)
    const find = (selector) => all.find((e) => e.matches(selector))
    if (find("[aria-selected=true]").value === "data") break  // No link carries what is done there.
    find("details").open = true
    seen.push(`${find("[aria-selected=true]").value} ${find("[data-key=model] select").value}`)
    const controls = all.filter((e) => e.matches(".items :is(input, select, button):enabled")
      && !e.closest(skipped) && e.checkVisibility({visibilityProperty: true}))
    const control = controls[Math.floor(which * controls.length)]
    const pick = (list) => list[Math.floor(where * list.length)]
    if (control.matches("button")) {
      control.click()
    } else if (control.type === "range") {
      control.value = +control.min + (control.max - control.min) * Math.min(Math.max(2 * where - 0.5, 0), 1)
      control.dispatchEvent(new Event("input"))
    } else {
      control.value = control.options ? pick(control.options).value : pick(["0", "1", "0,5", "0.01", "7", "1e3", "x", ""])
      control.dispatchEvent(new Event("change"))
    }
    while (find("[aria-busy=true]")) await new Promise(requestAnimationFrame)
  }
  return seen
}
