/** Takes the README's screenshots in a real editor: npm run screenshots */
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { startEditor } from '../support/editor';
import { projectRoot, samplesDir } from '../support/project';
import { tempDir } from '../support/temp';

const settings = {
  'workbench.colorTheme': 'Default Dark Modern',
  'workbench.statusBar.visible': false,
  'breadcrumbs.enabled': false,
  'window.commandCenter': false,
  'window.title': 'InnoDB Explorer',
};

async function main(): Promise<void> {
  const folder = join(tempDir('screenshots'), 'samples');
  cpSync(samplesDir, folder, { recursive: true });
  const { page, webview, openFile, command, stop } = await startEditor({
    folder,
    settings,
    viewport: { width: 1600, height: 950 },
  });
  const save = async (name: string, pageInTree: RegExp) => {
    await page.getByRole('treeitem', { name: pageInTree, selected: true }).waitFor();
    await page.waitForTimeout(1000);
    await page.screenshot({ path: join(projectRoot, 'media', 'screenshots', name) });
  };
  try {
    await page.locator('.activitybar [aria-label*="InnoDB"]').first().click();
    await openFile('page_demo.ibd');
    await webview()
      .getByRole('option', { name: /c1 = 5/ })
      .click();
    await webview().locator('[data-offset="254"]').hover();
    await save('page.png', /Page 3\b/);

    await command('View: Close All Editors');
    await openFile('orders.ibd');
    await webview().getByRole('tab', { name: 'Rows' }).click();
    await webview().getByRole('gridcell', { name: 'Lisbon' }).first().click();
    await save('rows.png', /Page 5\b/);
  } finally {
    await stop();
  }
}

void main();
