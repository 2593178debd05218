/** An ESLint rule that says which folder may import which. docs/architecture.md explains why. */
import { isBuiltin } from 'node:module';
import { posix, relative, sep } from 'node:path';

/** A folder of the engine imports only from itself and from those before it. */
const engineLayers = [
  'bytes',
  'sql',
  'schema',
  'record',
  'page',
  'space',
  'dictionary',
  'undo',
  'redo',
  'storage',
  'recovery',
  'analysis',
  'query',
  'scratch',
  'api',
  'cli',
];

/** The toolkit is archived upstream. Behind one module it can be replaced. */
const toolkitModule = /^webview\/(.*\/)?toolkit\.tsx?$/;

const isIn = (path, folder) => path === folder || path.startsWith(`${folder}/`);
const layerOf = (path) => (isIn(path, 'engine') ? engineLayers.indexOf(path.split('/')[1]) : -1);

function objectionToPackage(file, name) {
  if (name === 'vscode' && (!isIn(file, 'extension') || /^extension\/(worker|protocol)\//.test(file))) {
    return 'Only the extension host has the vscode module.';
  }
  if (isIn(name, '@vscode/webview-ui-toolkit') && !toolkitModule.test(file)) {
    return "Only the webview's toolkit module imports the toolkit.";
  }
  if (isIn(name, 'preact') && !isIn(file, 'webview')) return 'Only the webview draws.';
  if (isBuiltin(name) && isIn(file, 'webview')) return 'The webview runs in a browser, without Node.';
}

function objectionToFile(file, target, isTypeOnly) {
  if (isIn(file, 'webview')) {
    if (isIn(target, 'webview') || isIn(target, 'extension/protocol')) return;
    if (isIn(target, 'engine/api/protocol') && isTypeOnly) return;
    return 'The webview takes only extension/protocol, and types from engine/api/protocol.';
  }
  if (target === 'package.json') return;
  if (isIn(file, 'extension')) {
    if (['extension', 'engine/api', 'media'].some((folder) => isIn(target, folder))) return;
    return 'The extension reaches the engine only through engine/api.';
  }
  if (layerOf(file) < 0) return "This folder is not among the engine's layers. Give it its place in this rule.";
  if (layerOf(target) < 0 || layerOf(target) > layerOf(file)) {
    return `engine/${engineLayers[layerOf(file)]} imports only from itself and the engine folders before it.`;
  }
}

export const importDirections = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const file = relative(context.cwd, context.filename).replaceAll(sep, '/');
    function check(node) {
      const name = node.source?.value;
      if (typeof name !== 'string') return;
      const isTypeOnly = (node.importKind ?? node.exportKind) === 'type';
      const message = name.startsWith('.')
        ? objectionToFile(file, posix.join(posix.dirname(file), name), isTypeOnly)
        : objectionToPackage(file, name);
      if (message) context.report({ node: node.source, message });
    }
    return { 'ImportDeclaration, ImportExpression, ExportNamedDeclaration, ExportAllDeclaration': check };
  },
};
