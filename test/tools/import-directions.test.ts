import { ESLint } from 'eslint';
import { expect, it } from 'vitest';
import { projectRoot } from '../support/project';

const eslint = new ESLint({ cwd: projectRoot });

async function isAllowed(filePath: string, code: string) {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  return !messages.some(({ ruleId }) => ruleId === 'project/import-directions' || ruleId === 'no-restricted-globals');
}

it.each([
  ['engine/page/a.ts', `import '../bytes/struct';`, true],
  ['engine/record/codec/a.ts', `import '../../page/file-header';`, false],
  ['engine/bytes/a.ts', `export type * from '../api';`, false],
  ['engine/api/a.ts', `import 'vscode';`, false],
  ['engine/api/a.ts', `import '../../extension/main';`, false],
  ['engine/api/a.ts', `document.title = '';`, false],
  ['extension/a.ts', `import '../engine/api/protocol';`, true],
  ['extension/a.ts', `import '../engine/page/file-header';`, false],
  ['webview/a.ts', `import type {} from '../engine/api/protocol';`, true],
  ['webview/a.ts', `import {} from '../engine/api/protocol';`, false],
  ['webview/a.ts', `import {} from '../extension/protocol/calls';`, true],
  ['webview/a.ts', `import type {} from '../extension/main';`, false],
  ['webview/a.ts', `import 'node:fs';`, false],
  ['webview/toolkit.tsx', `import '@vscode/webview-ui-toolkit';`, true],
  ['webview/a.ts', `import '@vscode/webview-ui-toolkit';`, false],
])('in %s, `%s` is allowed: %s', async (file, code, expected) => {
  expect(await isAllowed(file, code)).toBe(expected);
});
