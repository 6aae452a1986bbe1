// A press takes the focus from a box, which sends its text. The answer can move or shrink the
// button before it is released, and the click would then land beside it.
function holdPresses(button) {
  button.addEventListener("pointerdown", ({pointerId}) => button.setPointerCapture(pointerId))
}
