/** Hands the actions of commands and key bindings to whichever view on screen takes them. */
import { useLayoutEffect } from 'preact/hooks';
import type { Action } from '../../extension/protocol/messages';

type Handler = (action: Action) => void;

const handlers = new Map<Action['name'], Handler>();
/** An action that came while its view was still loading. */
let early: { action: Action; until: number } | undefined;
const PATIENCE_MS = 5000;

export function dispatch(action: Action): void {
  const handler = handlers.get(action.name);
  early = handler ? undefined : { action, until: Date.now() + PATIENCE_MS };
  handler?.(action);
}

export function useAction<Name extends Action['name']>(
  name: Name,
  handle: (action: Extract<Action, { name: Name }>) => void,
): void {
  useLayoutEffect(() => {
    handlers.set(name, handle as Handler);
    if (early?.action.name === name && Date.now() < early.until) dispatch(early.action);
    return () => void (handlers.get(name) === handle && handlers.delete(name));
  });
}
