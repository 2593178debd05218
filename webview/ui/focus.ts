/** Gives the keys to the view's first grid or main list, if the editor has the focus and nothing in it does. */
export function focusMain(): void {
  if (!document.hasFocus() || document.activeElement !== document.body) return;
  document.querySelector<HTMLElement>('[role="grid"], .takes-keys')?.focus({ preventScroll: true });
}
