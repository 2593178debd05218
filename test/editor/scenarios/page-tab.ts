import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { eventually, textOf, type Session } from '../session';
import { patched } from '../workspace';

/** In page_demo a record takes 32 bytes, 7 of them before its origin, and the first origin is 127. */
export function pageTab(s: Session): void {
  it('offers the samples in an empty tree, and shares the selection among bytes, fields and chain', async () => {
    await s.page.getByRole('treeitem', { name: /textbook table/ }).click();
    await s.byte(253).click();
    await textOf(s.view.getByRole('tooltip')).toMatch(/next_record = \+64[^]*bytes 253–254/);
    await textOf(s.selectedField).toContain('next_record');
    await textOf(s.selectedRecord).toContain('c1 = 5');

    await s.view.locator('.bit-run', { hasText: 'heap_no' }).click();
    await eventually(() => s.selectedBytes()).toEqual([251, 252]);
    await textOf(s.view.locator('.bit-run.selected code')).toBe('0000000000110');

    await s.view.getByRole('treeitem', { name: /c3 'eeee'/ }).click();
    await s.view.getByRole('link', { name: 'hex', exact: true }).click();
    await eventually(() => s.clipboard()).toBe('65 65 65 65');
    await s.editor.command('InnoDB: Copy Value');
    await eventually(() => s.clipboard()).toBe('eeee');
    await s.editor.command('InnoDB: Copy as JSON');
    await eventually(async () => JSON.parse(await s.clipboard())).toMatchObject({ name: 'c3', offset: 276, length: 4 });

    const labels = s.view.locator('.card-title');
    await textOf(labels).toMatch(/^infimum\nc1 = 1\n[^]*c1 = 5\nc1 = 7[^]*supremum\nc1 = 6$/);
    await s.view.getByRole('button', { name: 'Heap order' }).click();
    await textOf(labels).toMatch(/^infimum\nsupremum\nc1 = 1\n[^]*c1 = 5\nc1 = 6\nc1 = 7/);
  });

  it('steps through the search for a key', async () => {
    await s.openPage('page_demo.ibd');
    await s.enter('Find a key in this page', '7');
    const step = s.view.getByRole('status', { name: 'Search' });
    await textOf(step).toMatch(/Step 1 of 4[^]*Slot 1 holds c1 = 4/);
    for (const key of [4, 5, 7]) {
      await textOf(s.selectedRecord).toContain(`c1 = ${key}`);
      await s.page.keyboard.press('Enter');
    }
    await textOf(step).toContain('Step 4 of 4');
    await eventually(() => s.selectedBytes()).toEqual([312, 343]);
  });

  it('follows pointers, goes back and forward, and keeps its place over a tab switch and a reload', async () => {
    await s.openPage('orders.ibd');
    await s.view.getByRole('listbox').getByRole('link', { name: 'page 6' }).click();
    await textOf(s.location).toMatch(/page 6$/);
    await s.page.getByRole('treeitem', { name: /Page 6\b/, selected: true }).waitFor();
    await s.byte(15).dblclick();
    await textOf(s.location).toMatch(/page 7$/);
    await s.view.getByRole('button', { name: 'Back' }).click();
    await textOf(s.location).toMatch(/page 6$/);
    await textOf(s.selectedField).toContain('FIL_PAGE_NEXT');

    await s.openPage('planets.ibd');
    await s.openPage('orders.ibd');
    await textOf(s.selectedField).toContain('FIL_PAGE_NEXT');
    await Promise.all([s.page.waitForEvent('load'), s.editor.command('Developer: Reload Window')]);
    await s.selectedField.filter({ hasText: 'FIL_PAGE_NEXT' }).waitFor({ timeout: 90_000 });
    await s.view.getByRole('button', { name: 'Forward' }).click();
    await textOf(s.location).toMatch(/page 7$/);

    await s.enter('Go to page, offset or key', '=1234');
    await textOf(s.selectedRecord).toContain('id = 1234');
  });

  it('works by keyboard alone', async () => {
    await s.openPage('page_demo.ibd');
    const press = async (...keys: string[]) => {
      for (const key of keys) await s.page.keyboard.press(key);
    };
    await s.view.locator('.hex-scroll:focus').waitFor();
    await press('ArrowDown', 'ArrowDown');
    await textOf(s.view.getByRole('tooltip')).toContain('FIL_PAGE_LSN');
    await press('Control+End', 'ArrowUp');
    await textOf(s.view.getByRole('tooltip')).toMatch(/free space/i);

    await press('Control+g');
    await s.answer('The page, from 0 to 5', '0');
    await textOf(s.location).toMatch(/page 0$/);
    await s.view.locator('.hex-scroll:focus').waitFor();
    await press('Alt+ArrowLeft');
    await textOf(s.location).toMatch(/page 3$/);

    await press('Control+f');
    await s.view.locator('.chain vscode-text-field:focus').waitFor();
    await press('2', 'Enter');
    await textOf(s.selectedRecord).toContain('c1 = 4');
    await press('Escape');
    await s.view.getByRole('status', { name: 'Search' }).waitFor({ state: 'detached' });
    await press('Tab', 'Tab', 'Tab', 'ArrowRight');
    await textOf(s.selectedRecord).toContain('c1 = 5');

    await press(...Array(5).fill('Shift+Tab'));
    await s.view.getByRole('link', { name: 'JSON' }).and(s.view.locator(':focus')).waitFor();
    await press('Shift+Tab', 'Shift+Tab', 'Shift+Tab');
    await press('ArrowDown', 'ArrowDown', 'ArrowDown', 'ArrowRight', ...Array(8).fill('ArrowDown'));
    await textOf(s.selectedField).toContain('next_record');
    await press('Enter');
    await textOf(s.selectedRecord).toContain('c1 = 7');
    await press(']');
    await textOf(s.location).toMatch(/page 4$/);
  });

  it('folds unused bytes, and opens the fold for an offset within it', async () => {
    await s.openPage('page_demo.ibd');
    await textOf(s.view.locator('.hex-fold')).toBe('15,920 more unused bytes, all zero');
    await s.editor.command('InnoDB: Go to Offset');
    await s.answer('The offset in the page', '0x2000');
    await s.view.locator('.cursor[data-offset="8192"]').waitFor();
    expect(await s.view.locator('[data-offset]').count()).toBeLessThan(1000);
  });

  it('shows the file anew when it changes on disk', async () => {
    await s.openPage('changing.ibd');
    await s.byte(276).click();
    await textOf(s.selectedField).toContain('eeee');
    writeFileSync(join(s.folder, 'changing.ibd'), patched('page_demo', 276, Buffer.from('new!')));
    await textOf(s.selectedField).toContain('new!');
  });
}
