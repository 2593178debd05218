/** `npm start`: opens the samples with this checkout's extension, in desktop VS Code or else in a browser. */
import { randomBytes } from 'node:crypto';
import { startCodeServer } from '../support/editor/code-server';
import { findProgram, run } from '../support/programs';
import { projectRoot, samplesDir } from '../support/project';

function openOnDesktop(): void {
  const args = ['--new-window', `--extensionDevelopmentPath=${projectRoot}`, samplesDir];
  // On Windows `code` is a script, which only a shell can run.
  const shell = process.platform === 'win32';
  run('code', shell ? args.map((arg) => `"${arg}"`) : args, { shell });
  console.log('VS Code is opening the samples. Click page_demo.ibd to begin.');
}

async function serveToBrowser(): Promise<void> {
  const password = randomBytes(12).toString('hex');
  const server = await startCodeServer({ extension: 'checkout', password });
  for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => server.stop());
  console.log(`
Open      ${server.url}?folder=${encodeURIComponent(samplesDir)}
Password  ${password}

Click page_demo.ibd to begin. Press Ctrl+C here to stop.`);
}

if (findProgram('code')) {
  openOnDesktop();
} else if (process.platform === 'win32') {
  console.error('Install VS Code with "Add to PATH" ticked, and run npm start again.');
  process.exitCode = 1;
} else {
  void serveToBrowser();
}
