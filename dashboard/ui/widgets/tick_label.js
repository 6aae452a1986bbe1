// "2×10⁶" where Bokeh would write "2.000e+6". All the ticks of an axis take the same form.
function tickLabel(tick, ticks) {
  const largest = Math.max(...ticks.map(Math.abs))
  if (Math.abs(tick) <= 1e-12 * largest) return "0"
  const plain = (value) => String(Number(value.toPrecision(12))).replace("-", "−")
  if (largest >= 1e-3 && largest < 1e5) return plain(tick)
  const [digits, power] = tick.toExponential(11).split("e")
  const raised = [...String(Number(power))].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻").join("")
  return `${plain(Number(digits))}×10${raised}`
}
