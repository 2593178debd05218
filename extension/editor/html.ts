import { randomBytes } from 'node:crypto';
import * as vscode from 'vscode';

/** Loads our bundle into a webview. The page holds nothing of the user's file, and only our script may run. */
export function loadWebview(
  webview: vscode.Webview,
  extensionUri: vscode.Uri,
  view: 'editor' | 'scratch' | 'lesson' = 'editor',
): void {
  const dist = vscode.Uri.joinPath(extensionUri, 'dist');
  const url = (name: string): string => webview.asWebviewUri(vscode.Uri.joinPath(dist, name)).toString();
  const nonce = randomBytes(16).toString('base64');
  const policy = `default-src 'none'; style-src ${webview.cspSource}; font-src ${webview.cspSource} data:; script-src 'nonce-${nonce}'`;
  webview.options = { enableScripts: true, localResourceRoots: [dist] };
  webview.html = `<!DOCTYPE html>
<html lang="en">
  <head>
    <meta charset="UTF-8">
    <meta http-equiv="Content-Security-Policy" content="${policy}">
    <meta name="viewport" content="width=device-width, initial-scale=1">
    <title>InnoDB Explorer</title>
    <link rel="stylesheet" href="${url('webview.css')}">
  </head>
  <body data-view="${view}" data-vscode-context='{"preventDefaultContextMenuItems":true}'>
    <div id="root"></div>
    <script nonce="${nonce}" src="${url('webview.js')}"></script>
  </body>
</html>`;
}
