import { el, numberAt, setAttributes } from "./dom.js";

/** Browsers cap an element's height. A longer list scrolls in proportion. */
const tallest = 4_000_000;
const spareRows = 6;

export interface Rows<T> {
  role: "option" | "treeitem" | "row";
  height: number;
  /** Undefined while it is on its way. */
  item(index: number): T | undefined;
  /** Draws a row. It is called again only when `item` gives something else. */
  draw(row: HTMLElement, item: T, index: number): void;
  /** Sets what changes often, such as the selection. */
  mark?(row: HTMLElement, index: number): void;
  /** The user chose a row, by click or by key. */
  choose(index: number, event: Event): void;
}

/** A list of any length, with elements only for the rows in sight. The focus stays on the list itself. */
export class VirtualList<T> {
  readonly #view: HTMLElement;
  readonly #rows: Rows<T>;
  readonly #canvas = el("div", { class: "canvas", role: "presentation" });
  readonly #drawn = new Map<number, { row: HTMLElement; item?: T }>();
  #length = 0;
  #active = -1;
  /** How far the list is scrolled, as if it had its full height. */
  #offset = 0;
  #scrollTop = 0;
  #viewHeight = 0;

  constructor(view: HTMLElement, rows: Rows<T>) {
    this.#view = view;
    this.#rows = rows;
    view.append(this.#canvas);
    view.style.setProperty("--row", `${rows.height}px`);
    view.addEventListener("scroll", () => this.#onScroll());
    view.addEventListener("wheel", (event) => this.#onWheel(event), { passive: false });
    view.addEventListener("keydown", (event) => this.#onKey(event));
    view.addEventListener("click", (event) => {
      const index = numberAt(event, "index");
      if (index !== undefined) this.choose(index, event);
    });
    new ResizeObserver(() => {
      const top = this.#active * rows.height - this.#offset;
      const wasInSight = top >= 0 && top < this.#viewHeight;
      this.#viewHeight = view.clientHeight;
      if (wasInSight) this.setActive(this.#active);
      else this.#scrollTo(this.#offset);
    }).observe(view);
  }

  get active(): number {
    return this.#active;
  }

  setRowHeight(height: number): void {
    if (height === this.#rows.height) return;
    this.#rows.height = height;
    this.#view.style.setProperty("--row", `${height}px`);
    this.setLength(this.#length);
  }

  setLength(length: number, toTop = false): void {
    this.#length = length;
    if (this.#active >= length) this.#active = -1;
    this.#canvas.style.height = `${Math.min(length * this.#rows.height, tallest)}px`;
    this.#view.hidden = length === 0;
    this.#viewHeight = this.#view.clientHeight;
    this.#scrollTo(toTop ? 0 : this.#offset);
  }

  /** Makes a row the active one, or none with -1. `reveal` brings it into sight, with up to `span` rows from it on. */
  setActive(index: number, reveal = true, span = 1): void {
    this.#active = index < this.#length ? index : -1;
    this.#viewHeight = this.#view.clientHeight;
    const { height } = this.#rows;
    const top = index * height;
    const below = top + Math.min(span * height, this.#viewHeight / 2 + height) - this.#viewHeight;
    const far = top < this.#offset - 2 * height || top > this.#offset + this.#viewHeight + height;
    if (!reveal || this.#active < 0) this.refresh();
    else if (far) this.#scrollTo(top - Math.floor(this.#viewHeight / 4 / height) * height);
    else this.#scrollTo(Math.min(top, Math.max(this.#offset, below)));
  }

  /** Acts as if the user chose that row, or the nearest that exists. */
  choose(index: number, event: Event): void {
    if (this.#length === 0) return;
    this.setActive(Math.max(0, Math.min(index, this.#length - 1)));
    this.#rows.choose(this.#active, event);
  }

  refresh(): void {
    const { height } = this.#rows;
    const first = Math.max(0, Math.floor(this.#offset / height) - spareRows);
    const end = Math.min(this.#length, Math.ceil((this.#offset + this.#viewHeight) / height) + spareRows);
    const wanted = new Set(Array.from({ length: Math.max(0, end - first) }, (_, step) => first + step));
    // The active row stays, since aria-activedescendant points at it.
    if (this.#active >= 0) wanted.add(this.#active);
    for (const [index, { row }] of this.#drawn) {
      if (wanted.has(index)) continue;
      row.remove();
      this.#drawn.delete(index);
    }
    let next: HTMLElement | null = null;
    for (const index of [...wanted].sort((a, b) => b - a)) {
      const row = this.#update(index);
      if (!row.isConnected) this.#canvas.insertBefore(row, next);
      next = row;
    }
    setAttributes(this.#view, { "aria-activedescendant": this.#drawn.get(this.#active)?.row.id });
  }

  #update(index: number): HTMLElement {
    const { role, height } = this.#rows;
    const entry = this.#drawn.get(index) ?? {
      row: el("div", { role, class: "row", id: `${this.#view.id}-${index}`, "data-index": index }),
    };
    this.#drawn.set(index, entry);
    const { row } = entry;
    const item = this.#rows.item(index);
    if (item === undefined) row.textContent = "…";
    else if (item !== entry.item) this.#rows.draw(row, item, index);
    entry.item = item;
    row.style.top = `${Math.round(index * height - this.#offset + this.#scrollTop)}px`;
    row.ariaSelected = String(index === this.#active);
    if (role === "option") setAttributes(row, { "aria-posinset": index + 1, "aria-setsize": this.#length });
    this.#rows.mark?.(row, index);
    return row;
  }

  get #furthest(): number {
    return Math.max(0, this.#length * this.#rows.height - this.#viewHeight);
  }

  /** Pixels of the list for each pixel of scrolling. */
  get #scale(): number {
    return Math.max(1, this.#furthest / (tallest - this.#viewHeight));
  }

  #scrollTo(offset: number): void {
    this.#offset = Math.max(0, Math.min(offset, this.#furthest));
    this.#view.scrollTop = this.#offset / this.#scale;
    this.#scrollTop = this.#view.scrollTop;
    this.refresh();
  }

  #onScroll(): void {
    if (this.#view.scrollTop === this.#scrollTop) return;
    this.#scrollTop = this.#view.scrollTop;
    this.#offset = Math.min(this.#scrollTop * this.#scale, this.#furthest);
    this.refresh();
  }

  /** Left to the browser, a notch of the wheel would skip rows of a list that scrolls in proportion. */
  #onWheel(event: WheelEvent): void {
    if (this.#scale === 1 || event.ctrlKey) return;
    event.preventDefault();
    this.#scrollTo(this.#offset + event.deltaY * (event.deltaMode === 0 ? 1 : this.#rows.height));
  }

  #onKey(event: KeyboardEvent): void {
    const page = Math.max(1, Math.floor(this.#viewHeight / this.#rows.height) - 1);
    const steps: Record<string, number> = {
      ArrowDown: 1,
      ArrowUp: -1,
      PageDown: page,
      PageUp: -page,
      Home: -Infinity,
      End: Infinity,
      ...(this.#rows.role === "option" && { Enter: 0, " ": 0 }),
    };
    const step = steps[event.key];
    if (step === undefined || event.altKey) return;
    event.preventDefault();
    this.choose(this.#active + step, event);
  }
}
