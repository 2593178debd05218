/** The panel shows no file of its own, so each of its links opens an editor. */
import type { ComponentChildren, VNode } from 'preact';
import type { PlaceRequest } from '../../extension/protocol/messages';
import { runCommand } from '../state/host';
import { LinkButton } from '../ui/controls';

export const fileNameOf = (path: string): string => path.split(/[\\/]/).at(-1)!;

export function showPlace({ path, ...to }: PlaceRequest & { path: string }): void {
  runCommand('innodb.showPlace', { file: path, tab: 'page', ...to });
}

export function PlaceLink(props: {
  to: PlaceRequest & { path: string };
  title?: string;
  children: ComponentChildren;
}): VNode {
  return (
    <LinkButton onClick={() => showPlace(props.to)} title={props.title}>
      {props.children}
    </LinkButton>
  );
}
