// A place to choose or drop a file, or to paste cells.

import {KINDS, make, write} from "../../runtime/web/dom.js"
import {FORM_STYLES} from "../../runtime/web/form.js"
import css from "./drop.css"

FORM_STYLES.push(css)

KINDS.drop = (item, form) => {
  const picker = make("input", {type: "file", accept: ".csv,.tsv,.txt,.xlsx", hidden: true})
  const choose = make("button", {textContent: "Choose a file", onclick: () => picker.click()})
  const cells = make("textarea", {rows: 2, placeholder: "or drop one, or paste cells here", ariaLabel: "Paste cells"})
  const message = make("small", {className: "refused", role: "alert"})
  const sending = make("small", {role: "status"})
  const element = make("div", {className: "drop"}, picker, choose, cells, sending, message)
  let told = "", refusal = ""

  /** @param {string} why */
  const refuse = (why) => {
    refusal = why
    write(message, refusal || told)
  }
  /** @param {Blob | undefined} file @param {string} name */
  const send = (file, name) => {
    if (!file) return
    if (file.size > item.most) return refuse(`“${name}” is over the page's limit of ${item.most / 1e6} MB.`)
    refuse("")
    const reader = new FileReader()
    reader.onload = () => {
      write(sending, `Sending “${name}”…`)
      form.set(item.key, [name, String(reader.result).replace(/^data:([^,]*,)?/, "")])
    }
    reader.onerror = () => refuse(`“${name}” could not be read.`)
    reader.readAsDataURL(file)
  }
  picker.addEventListener("change", () => {
    send(picker.files[0], picker.files[0]?.name)
    picker.value = ""  // So that the same file, once mended, can be chosen again.
  })
  // A spreadsheet also offers a picture of the cells, so the text comes first.
  cells.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain"), [file] = event.clipboardData.files
    event.preventDefault()
    text ? send(new Blob([text]), "Pasted cells") : send(file, file?.name)
  })
  cells.addEventListener("change", () => {
    if (cells.value.trim()) send(new Blob([cells.value]), "Typed cells")
  })

  // Anywhere on the screen will do: a near miss would make the browser leave the page for the file.
  const gone = new AbortController()
  for (const name of ["dragover", "dragleave", "drop"]) {
    form.screen.element.addEventListener(name, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return
      event.preventDefault()
      event.stopPropagation()
      element.classList.toggle("over", name === "dragover")
      if (name !== "drop") return
      const [file, another] = event.dataTransfer.files
      if (another) refuse("Drop one file. To pool several, put their rows in one sheet, with a column “run”.")
      else send(file, file?.name)
    }, {signal: gone.signal})
  }
  return {
    element,
    update({fault}, error) {
      if (told !== (error || fault)) [told, refusal] = [error || fault, ""]
      refuse(refusal)
      if (!form.awaits(item.key)) write(sending, "")
    },
    remove: () => gone.abort(),
  }
}
