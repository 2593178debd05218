/** Pointers that lead out of their file. */
import * as vscode from 'vscode';
import type { Link } from '../../engine/api/protocol';
import { plainText } from '../plain-text';
import { asFailure, CallError } from '../protocol/calls';
import { inEditorTerms } from '../protocol/remedies';
import type { InnodbDocument } from './document';
import type { Editors } from './editors';

/** Wherever the engine finds that tablespace in the data directory, or else in an open file of it. */
async function placeOf(editors: Editors, from: InnodbDocument, link: Link): Promise<{ uri: vscode.Uri } & Link> {
  const { spaceId } = link;
  // Another directory's open file may have the same id, so the file's own directory comes first.
  const own = spaceId === undefined ? undefined : await from.request('spacePath', { spaceId }).catch(asFailure);
  if (typeof own === 'string') return { ...link, uri: vscode.Uri.file(own) };
  for (const document of link.spaceId === undefined ? [] : editors.documents) {
    const info = await document.request('info', {}).catch(() => undefined);
    if (info?.spaceId === link.spaceId) return { ...link, uri: document.uri };
  }
  const { path, page, offset } = await from.request('undoLink', { link }).catch((error) => {
    throw own ? new CallError(own) : error;
  });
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
