const SLOTS = {heading: "h2", legend: ".legend", x_label: ".x", y_label: ".y", note: ".note"}

// Panel gives the element the class "card", after the component.
export function render({model, el: card}) {
  card.setAttribute("role", "region")
  card.setAttribute("aria-labelledby", "heading")
  card.innerHTML = `
    <header><h2 id="heading"></h2></header><ul class="legend"></ul>
    <div class="y"></div><div class="plot"></div><div class="x"></div><p class="hint note"></p>`
  for (const [name, selector] of Object.entries(SLOTS)) {
    const show = () => { card.querySelector(selector).innerHTML = model[name] }
    model.on(name, show)
    show()
  }
  card.querySelector("header").append(...model.get_child("tools"))
  if (model.plot) card.querySelector(".plot").append(model.get_child("plot"))
}
