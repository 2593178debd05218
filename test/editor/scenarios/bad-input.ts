import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { textOf, type Session } from '../session';
import { MARKUP_COLUMN, MARKUP_VALUE, ODD_NAME, sample } from '../workspace';

export function badInput(s: Session): void {
  const findings = () => s.view.getByRole('list', { name: 'Findings' });

  it('says in one message why a file cannot be opened, and recovers when the file does', async () => {
    const alert = () => s.view.getByRole('alert');
    await s.open('foreign.ibd');
    await textOf(alert()).toMatch(/foreign\.ibd cannot be opened[^]*not an InnoDB/);
    await s.open('empty.ibd');
    await textOf(alert()).toMatch(/empty\.ibd cannot be opened[^]*is empty/);
    writeFileSync(join(s.folder, 'empty.ibd'), sample('page_demo.ibd'));
    await textOf(s.location).toMatch(/page 3$/);
    rmSync(join(s.folder, 'empty.ibd'));
    await textOf(alert()).toMatch(/does not exist|no such file/i);
  });

  it('shows what is left of a cut-off file', async () => {
    await s.openPage('cut.ibd');
    await textOf(findings()).toMatch(/cut|short/);
    await s.view.getByRole('listbox').getByRole('link', { name: 'page 6' }).click();
    await textOf(s.view.getByRole('alert')).toContain('Page 6 cannot be shown');
    await s.view.getByRole('button', { name: 'Go to Page 3' }).click();
    await s.byte(0).waitFor();
  });

  it('opens a page with a bad checksum and a looping chain, and marks both', async () => {
    await s.openPage('looping.ibd');
    await textOf(s.view.locator('.badges')).toContain('bad checksum');
    await textOf(findings()).toMatch(/checksum[^]*loops/);
    await s.view.getByText('chain breaks').waitFor();
    await s.view.locator('.faulty[data-offset="253"]').hover();
    await textOf(s.view.getByRole('tooltip')).toContain('loops');
  });

  it('shows headers and chain with no schema, and offers to choose one', async () => {
    await s.openPage('orphan.ibd');
    await s.view.getByRole('option', { name: /heap_no 2/ }).waitFor();
    await s.view.getByRole('button', { name: 'Choose Schema…' }).click();
    await s.answer('Choose a schema', join(s.folder, 'page_demo.sql'));
    await s.view.getByRole('option', { name: /c1 = 2/ }).waitFor();
    expect(await s.view.locator('.banner').count()).toBe(0);
  });

  it('shows markup in values and names as text', async () => {
    const injected = () => s.view.locator('img, a, #injected').count();
    await s.openPage('markup.ibd');
    await s.byte(170).click();
    await textOf(s.view.getByRole('tooltip')).toContain(MARKUP_VALUE);
    await textOf(s.view.getByRole('tree')).toContain(MARKUP_COLUMN);
    expect(await injected()).toBe(0);
    await s.view.getByRole('tab', { name: 'Rows' }).click();
    await textOf(s.view.getByRole('grid', { name: 'Rows' })).toContain(MARKUP_VALUE);
    expect(await injected()).toBe(0);
  });

  it('opens a name with spaces, # and letters beyond ASCII', async () => {
    await s.openPage(ODD_NAME);
    await s.view.getByRole('option', { name: /c1 = 2/ }).waitFor();
    await textOf(s.page.getByRole('treeitem')).toContain(ODD_NAME);
  });
}
