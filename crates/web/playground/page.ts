// What both views do with the page.

export function element<T extends HTMLElement>(selector: string): T {
  const found = document.querySelector<T>(selector);
  if (!found) throw new Error(`the page has no ${selector}`);
  return found;
}

/** Shows what went wrong, or nothing for an empty text. */
export function report(problem: unknown): void {
  element("#problem").textContent = problem instanceof Error ? problem.message : String(problem);
}

export function formatTime(microseconds: number): string {
  return microseconds < 999.5 ? `${microseconds.toPrecision(3)} µs` : `${(microseconds / 1000).toFixed(1)} ms`;
}

/** Whether a key is meant for a field, and not for the view. */
export function isTyping({ target, ctrlKey, metaKey, altKey }: KeyboardEvent): boolean {
  return (
    ctrlKey || metaKey || altKey || (target instanceof Element && target.matches("input:not([type=file]), select"))
  );
}
