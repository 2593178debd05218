/** Gives the keys to the view's first grid, if the editor has the focus and nothing in it does. */
export function focusMain(): void {
  if (!document.hasFocus() || document.activeElement !== document.body) return;
  document.querySelector<HTMLElement>('[role="grid"]')?.focus({ preventScroll: true });
}
