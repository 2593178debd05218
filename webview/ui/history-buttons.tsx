import type { VNode } from 'preact';
import { back, forward } from '../state/navigation';
import { useStore } from '../state/store';
import { IconButton } from './toolkit';

export function HistoryButtons(): VNode {
  const canGoBack = useStore((state) => state.back.length > 0);
  const canGoForward = useStore((state) => state.forward.length > 0);
  return (
    <>
      <IconButton icon="arrow-left" label="Back" disabled={!canGoBack} onClick={back} />
      <IconButton icon="arrow-right" label="Forward" disabled={!canGoForward} onClick={forward} />
    </>
  );
}
