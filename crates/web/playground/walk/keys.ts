// The keys that are down, and the buttons that stand for them on a touch screen.
import { element, isTyping } from "../page.js";

const SYNONYMS: Record<string, string | undefined> = {
  ArrowUp: "KeyW",
  ArrowLeft: "KeyA",
  ArrowDown: "KeyS",
  ArrowRight: "KeyD",
};
const USED = ["KeyW", "KeyA", "KeyS", "KeyD", "Space"];

export function trackKeys(): ReadonlySet<string> {
  const down = new Set<string>();
  addEventListener("keydown", (event) => {
    const key = SYNONYMS[event.code] ?? event.code;
    if (!USED.includes(key) || isTyping(event)) return;
    event.preventDefault();
    down.add(key);
  });
  addEventListener("keyup", ({ code }) => down.delete(SYNONYMS[code] ?? code));
  addEventListener("blur", () => down.clear());
  for (const key of USED) {
    const button = element(`#pad [data-key=${key}]`);
    button.onpointerdown = () => down.add(key);
    button.onpointerup = button.onpointerleave = () => down.delete(key);
  }
  return down;
}
