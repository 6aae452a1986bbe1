export function render({model, el}) {
  el.innerHTML = `
    <div class="row"><button id="open" aria-haspopup="dialog">Simulate it…</button></div>
    <dialog aria-labelledby="title"><form method="dialog">
      <h2 id="title">A file for a simulation</h2>
      <div class="fields">
        <label>Format<select id="format"></select></label>
        <label>Cross section<select id="kind"></select></label>
        <label>From (km/s)<input id="low" type="text" autocomplete="off"></label>
        <label>To (km/s)<input id="high" type="text" autocomplete="off"></label>
      </div>
      <div id="report" role="status"></div>
      <div class="row end"><button id="close" type="button">Close</button>
        <button id="save" type="button" class="main">Download</button></div>
    </form></dialog>`
  const part = (id) => el.querySelector(`#${id}`)
  const dialog = el.querySelector("dialog")
  const report = (warnings, notes) => part("report").replaceChildren(
    ...warnings.map((textContent) => Object.assign(document.createElement("p"), {textContent, className: "bad"})),
    ...notes.map((textContent) => Object.assign(document.createElement("p"), {textContent})),
  )

  const chosenFormat = () => model.formats.find(({key}) => key === part("format").value)
  const choices = () => ["format", "kind", "low", "high"].map((id) => part(id).value)
  // A warning that only changes its numbers is not a new one.
  const wording = (warning) => warning.replace(/\d[\d.e+-]*/g, "")

  let turn = 0
  let asked = ""
  let made = null  // the answer to `asked`, once it has come
  let shown = []  // the wording of the last answer's warnings
  let seen = []  // those shown when Download was pressed; the answer can beat the release
  let wanted = false
  const prepare = () => {
    ;[asked, made, wanted] = [JSON.stringify(choices()), null, false]
    part("save").setAttribute("aria-disabled", false)
    part("save").textContent = `Download ${chosenFormat().file}`
    report([], ["Preparing…"])
    const [format, kind, v_min_kms, v_max_kms] = choices()
    model.send_msg({turn: ++turn, format, kind, v_min_kms, v_max_kms})
  }
  const prepareIfChanged = () => { if (JSON.stringify(choices()) !== asked) prepare() }
  const saveIfWanted = () => {
    if (!wanted || !made) return
    wanted = false
    if (!made.text) return
    const isNew = shown.some((warning) => !seen.includes(warning))
    report(made.warnings, [...(isNew ? ["Not saved yet. Download again to take it as it is."] : []), ...made.notes])
    if (!isNew) saveFile(made.file_name, "text/plain", made.text)
  }
  model.on("msg:custom", (answer) => {
    if (answer.turn !== turn) return
    ;[made, shown] = [answer, answer.warnings.map(wording)]
    report(answer.warnings, answer.notes)
    part("save").setAttribute("aria-disabled", !answer.text)
    saveIfWanted()
  })

  const takeDefaults = () => {
    const {kinds, range} = chosenFormat()
    const options = kinds.map((kind) => new Option(kind.replaceAll("_", " "), kind))
    part("kind").replaceChildren(...(options.length ? options : [new Option("all", "")]))
    part("kind").disabled = !options.length
    ;[part("low").value, part("high").value] = range
  }
  part("format").append(...model.formats.map(({key, title}) => new Option(title, key)))
  takeDefaults()
  part("format").onchange = () => { takeDefaults(); prepare() }
  for (const id of ["kind", "low", "high"]) part(id).onchange = prepareIfChanged

  part("open").onclick = () => { shown = []; dialog.showModal(); prepare() }
  dialog.onclose = () => { wanted = false }
  part("close").onclick = () => dialog.close()
  dialog.onclick = (event) => { if (event.target === dialog) dialog.close() }
  holdPresses(part("save"))
  part("save").onpointerdown = () => { seen = shown }
  part("save").onclick = ({detail: clicks}) => {
    if (!clicks) seen = shown  // by keyboard
    prepareIfChanged()  // a touch may leave the focus in the box
    wanted = true
    saveIfWanted()
  }
}
