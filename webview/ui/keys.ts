/** By key, as in `ArrowUp` or `Ctrl+Home`; Ctrl stands for Cmd too. Shift is left for the handler to read. */
export type KeyMap = Record<string, ((event: KeyboardEvent) => void) | undefined>;

/** A key handler that keeps the keys it knows from the editor's own bindings, and lets the rest through. */
export function onKeys(keys: KeyMap): (event: KeyboardEvent) => void {
  return (event) => {
    const handle = event.altKey ? undefined : keys[(event.ctrlKey || event.metaKey ? 'Ctrl+' : '') + event.key];
    if (!handle) return;
    event.preventDefault();
    event.stopPropagation();
    handle(event);
  };
}

/** A key as typed: one value, or for several columns values parted by commas. Quotes keep commas and spaces. */
export function parseKey(text: string, columns: number): string[] {
  const values = columns > 1 ? (text.match(/\s*'(?:[^']|'')*'\s*(?=,|$)|[^,]+/g) ?? []) : [text];
  return values
    .map((value) => value.trim())
    .map((value) => /^'(.*)'$/s.exec(value)?.[1].replaceAll("''", "'") ?? value);
}
