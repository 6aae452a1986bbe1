export function render({model, el}) {
  el.innerHTML = `
    <div class="row">
      <button id="fit">Fit the masses</button>
      <button id="go">Go to the best fit</button>
      <button id="upload" title="CSV or xlsx with the columns kind, mean_v_kms, sigma_v_over_m_cm2_per_g_kms, v_error_dex and sigma_v_error_dex">Your own table…</button>
      <button id="published">Published data</button>
      <input id="file" type="file" accept=".csv,.tsv,.txt,.dat,.xlsx" hidden>
      <p id="status" role="status"></p>
    </div>`
  const part = (id) => el.querySelector(`#${id}`)
  const say = ({text, bad}) => {
    part("status").textContent = text
    part("status").classList.toggle("bad", Boolean(bad))
  }
  const show = () => {
    part("fit").setAttribute("aria-pressed", model.fitting)
    part("go").hidden = !model.fitting
    part("go").setAttribute("aria-disabled", !model.best)
    part("go").textContent = `Go to the best fit${model.best && `, ${model.best}`}`
    part("published").hidden = !model.own_table
  }
  for (const name of ["fitting", "best", "own_table"]) model.on(name, show)
  model.on("msg:custom", say)
  show()

  for (const action of ["fit", "go", "published"]) part(action).onclick = () => model.send_msg({action})
  part("upload").onclick = () => part("file").click()
  part("file").onchange = async () => {
    const [file] = part("file").files
    if (!file) return
    const refuse = (why) => say({text: `${file.name}: ${why}. The measurements on the page are unchanged.`, bad: true})
    if (file.size > model.most_bytes) refuse(`the file must be at most ${model.most_bytes / 1e6} MB`)
    else {
      const content = await readBase64(file)
      if (content === null) refuse("the file cannot be read")
      else model.send_msg({action: "upload", name: file.name, content})
    }
    part("file").value = ""  // so that the same file, mended, can be chosen again
  }
}
