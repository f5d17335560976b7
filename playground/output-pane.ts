/** The program's output, always as text. What arrives within one frame is laid out once. */

export type Voice = "output" | "error" | "note";

/** A reader who is this near the end is kept there. */
const NEAR_THE_END = 40;

export class OutputPane {
  private pending: { readonly voice: Voice; text: string }[] = [];

  constructor(private readonly element: HTMLElement) {}

  clear(): void {
    this.pending = [];
    this.element.replaceChildren();
  }

  add(voice: Voice, text: string): void {
    const last = this.pending.at(-1);
    if (last === undefined) requestAnimationFrame(() => this.show());
    if (last?.voice === voice) last.text += text;
    else this.pending.push({ voice, text });
  }

  /** Shows at once what has arrived. */
  show(): void {
    const { element } = this;
    const follows = element.scrollHeight - element.scrollTop - element.clientHeight < NEAR_THE_END;
    for (const { voice, text } of this.pending.splice(0))
      element.append(Object.assign(document.createElement("span"), { className: voice, textContent: text }));
    if (follows) element.scrollTop = element.scrollHeight;
  }
}
