/** Pointers that lead out of their file. */
import * as vscode from 'vscode';
import type { Link } from '../../engine/api/protocol';
import { plainText } from '../plain-text';
import { asFailure } from '../protocol/calls';
import { inEditorTerms } from '../protocol/remedies';
import type { InnodbDocument } from './document';
import type { Editors } from './editors';

/** In an open file of that tablespace, or else wherever the engine finds it in the data directory. */
async function placeOf(editors: Editors, from: InnodbDocument, link: Link): Promise<{ uri: vscode.Uri } & Link> {
  for (const document of link.spaceId === undefined ? [] : editors.documents) {
    const info = await document.request('info', {}).catch(() => undefined);
    if (info?.spaceId === link.spaceId) return { ...link, uri: document.uri };
  }
  const { path, page, offset } = await from.request('undoLink', { link });
  return { uri: vscode.Uri.file(path), page, offset };
}

export async function followLink(editors: Editors, from: InnodbDocument, link: Link): Promise<void> {
  try {
    const { uri, page, offset } = await placeOf(editors, from, link);
    (await editors.open(uri)).act({ name: 'go', to: { tab: 'page', page, offset } });
  } catch (error) {
    void vscode.window.showInformationMessage(plainText(inEditorTerms(asFailure(error)).message));
  }
}
