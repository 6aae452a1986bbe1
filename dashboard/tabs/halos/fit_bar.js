export function render({model, el}) {
  el.innerHTML = `
    <div class="row">
      <button id="fit">Fit the masses</button>
      <button id="go">Go to the best fit</button>
      <button id="upload" aria-haspopup="dialog">Your own table…</button>
      <select id="points" aria-label="Published points"></select>
      <button id="published">Remove my table</button>
      <input id="file" type="file" accept=".csv,.tsv,.txt,.dat,.xlsx,.ecsv,.mrt,.cds,.tbl,.ipac,.tab,.tex,.ascii,.asc" hidden>
      <p id="status" role="status"></p>
    </div>
    <dialog aria-labelledby="title"><form method="dialog">
      <h2 id="title">Your own measurements</h2>
      <p>A CSV, xlsx, ECSV, journal, IPAC or LaTeX table with one row for each halo, and these columns:</p>
      <dl>
        <dt>mean_v_kms</dt><dd>Mean relative velocity ⟨v⟩, in km/s</dd>
        <dt>sigma_v_over_m_cm2_per_g_kms</dt><dd>Scattering rate ⟨σ<sub>T</sub> v⟩/m, in cm²/g × km/s</dd>
        <dt>v_error_dex</dt><dd>Error in log₁₀ of the velocity</dd>
        <dt>sigma_v_error_dex</dt><dd>Error in log₁₀ of the rate</dd>
        <dt>limit</dt><dd>Optional: &lt; or &gt; where the rate is a limit</dd>
        <dt>name</dt><dd>Optional: written beside the point</dd>
        <dt>kind</dt><dd>Optional: a label for the legend</dd>
      </dl>
      <p>Short names, other units, σ/m, and linear or low and high errors are read too.
        The template holds the published measurements. Replace its rows with yours.</p>
      <div class="row end"><button id="close" type="button">Close</button>
        <button id="template" type="button">Download a template</button>
        <button id="choose" type="button" class="main" autofocus>Choose a file…</button></div>
    </form></dialog>`
  const part = (id) => el.querySelector(`#${id}`)
  const say = ({text, bad}) => {
    part("status").textContent = text
    part("status").classList.toggle("bad", Boolean(bad))
  }
  for (const [label, value] of Object.entries(model.choices)) part("points").add(new Option(label, value))
  part("points").onchange = () => model.send_msg({action: "published_points", value: part("points").value})
  const show = () => {
    part("fit").setAttribute("aria-pressed", model.fitting)
    part("go").hidden = !model.fitting
    part("go").textContent = model.going ? "Going to the best fit…" : `Go to the best fit${model.best && `, ${model.best}`}`
    part("published").hidden = part("points").hidden = !model.own_table
    part("points").value = model.published_points
  }
  for (const name of ["fitting", "best", "going", "own_table", "published_points"]) model.on(name, show)
  model.on("msg:custom", say)
  show()

  for (const action of ["fit", "go", "published"]) part(action).onclick = () => model.send_msg({action})
  holdPresses(part("go"))

  const dialog = el.querySelector("dialog")
  part("upload").onclick = () => dialog.showModal()
  part("close").onclick = () => dialog.close()
  dialog.onclick = (event) => { if (event.target === dialog) dialog.close() }
  part("template").onclick = () => saveFile("halo_measurements.csv", "text/csv", TEMPLATE)
  part("choose").onclick = () => part("file").click()
  part("file").onchange = async () => {
    const [file] = part("file").files
    if (!file) return
    dialog.close()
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
