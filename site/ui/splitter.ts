/**
 * Lets a separator be dragged or moved by the arrow keys. It sizes the pane that it controls,
 * through the CSS variable named in its data-size, as a percentage of their parent.
 */
export function mountSplitter(splitter: HTMLElement): void {
  const pane = document.getElementById(splitter.getAttribute("aria-controls") ?? "");
  if (!pane) return;
  const upright = splitter.ariaOrientation === "vertical";
  const direction = splitter.previousElementSibling === pane ? 1 : -1;
  const extent = (element: HTMLElement) => (upright ? element.offsetWidth : element.offsetHeight);
  const resize = (pixels: number) => {
    const parent = splitter.parentElement;
    if (!parent) return;
    const share = Math.max(12, Math.min((100 * pixels) / extent(parent), upright ? 55 : 85));
    parent.style.setProperty(`--${splitter.dataset.size}`, `${share}%`);
    splitter.ariaValueNow = String(Math.round(share));
  };

  splitter.addEventListener("pointerdown", (down) => {
    const from = extent(pane);
    down.preventDefault();
    splitter.setPointerCapture(down.pointerId);
    const drag = (move: PointerEvent) =>
      resize(from + direction * (upright ? move.clientX - down.clientX : move.clientY - down.clientY));
    splitter.addEventListener("pointermove", drag);
    splitter.addEventListener("lostpointercapture", () => splitter.removeEventListener("pointermove", drag), {
      once: true,
    });
  });
  splitter.addEventListener("keydown", (event) => {
    const step = (upright ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"]).indexOf(event.key);
    if (step < 0) return;
    event.preventDefault();
    resize(extent(pane) + direction * (step === 0 ? -32 : 32));
  });
}
