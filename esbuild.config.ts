/** Bundles the product into dist/. Usage: npm run build -- [--watch] [cli] [batch-worker] [extension] [worker] [webview] */
import { mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseArgs } from 'node:util';
import { context, type BuildOptions, type OutputFile, type Plugin } from 'esbuild';
import loadWabt from 'wabt';

const node: BuildOptions = { platform: 'node', format: 'cjs', target: 'node20' };

const targets: Record<string, BuildOptions> = {
  cli: { ...node, entryPoints: { cli: 'engine/cli/main.ts' }, banner: { js: '#!/usr/bin/env node' } },
  'batch-worker': { ...node, entryPoints: { 'batch-worker': 'engine/api/batches/worker.ts' } },
  extension: { ...node, entryPoints: { extension: 'extension/main.ts' }, external: ['vscode'] },
  worker: { ...node, entryPoints: { worker: 'extension/worker/main.ts' } },
  webview: {
    entryPoints: { webview: 'webview/main.tsx' },
    platform: 'browser',
    format: 'iife',
    target: 'es2022',
    loader: { '.ttf': 'file' },
    assetNames: '[name]',
  },
};

/** Renaming into place means that a running editor or test never reads half a file. */
function writeAtomically(file: OutputFile): void {
  const draft = `${file.path}.${process.pid}`;
  mkdirSync(dirname(file.path), { recursive: true });
  writeFileSync(draft, file.contents, { mode: file.text.startsWith('#!') ? 0o755 : 0o644 });
  renameSync(draft, file.path);
}

const atomicOutput: Plugin = {
  name: 'atomic-output',
  setup: (build) => build.onEnd((result) => result.outputFiles?.forEach(writeAtomically)),
};

async function assemble(source: string): Promise<string> {
  const module = (await loadWabt()).parseWat(source, readFileSync(join(__dirname, source), 'utf8'));
  return Buffer.from(module.toBinary({}).buffer).toString('base64');
}

const crcModule = assemble('engine/bytes/crc32c-fold.wat');

async function build(name: string, watch: boolean): Promise<void> {
  const builder = await context({
    ...targets[name],
    absWorkingDir: __dirname,
    outdir: 'dist',
    bundle: true,
    define: { CRC32C_FOLD_MODULE: JSON.stringify(await crcModule) },
    sourcemap: true,
    write: false,
    plugins: [atomicOutput],
    logLevel: watch ? 'info' : 'warning',
  });
  if (watch) return builder.watch();
  // esbuild prints its own errors and warnings. Either kind fails the build.
  const isClean = await builder.rebuild().then(
    (result) => result.warnings.length === 0,
    () => false,
  );
  if (!isClean) process.exitCode = 1;
  return builder.dispose();
}

const { values, positionals } = parseArgs({
  options: { watch: { type: 'boolean', default: false } },
  allowPositionals: true,
});
const unknown = positionals.find((name) => !(name in targets));
if (unknown) {
  console.error(`There is no target "${unknown}". Choose from: ${Object.keys(targets).join(', ')}.`);
  process.exit(2);
}
for (const name of positionals.length ? positionals : Object.keys(targets)) void build(name, values.watch);
