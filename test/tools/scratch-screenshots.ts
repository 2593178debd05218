/** The pictures of the scratch panel. */
import type { Editor } from '../support/editor';

export async function takeScratchScreenshots(editor: Editor, save: (name: string) => Promise<void>): Promise<void> {
  const { page, panel, webview } = editor;
  async function command(title: string) {
    // Out of any webview, so that the keys reach the editor.
    await page.locator('.part.titlebar').click();
    await editor.command(title);
  }
  async function enter(sql: string) {
    await command('InnoDB: Enter SQL');
    await page.locator('.quick-input-widget', { hasText: 'Execute SQL' }).locator('input[type=text]').fill(sql);
    await page.keyboard.press('Enter');
  }
  await page.setViewportSize({ width: 1600, height: 1000 });
  await command('View: Close All Editors');
  await command('InnoDB: New Scratch Database');
  for (const nth of [0, 1, 2, 3]) {
    await page.locator('.codelens-decoration a:visible', { hasText: 'Run on' }).nth(nth).click();
    await panel().getByRole('listbox', { name: 'Statements' }).getByRole('option').nth(nth).waitFor();
  }
  await panel().getByText('1 row changed').waitFor();
  await panel().getByText('account.ibd, page 3').click();
  await webview().locator('[data-offset="153"].changed').waitFor();
  await save('scratch.png');

  await command('View: Close All Editors');
  await enter('CREATE TABLE payment (id INT PRIMARY KEY, account INT, note VARCHAR(40), KEY by_account (account))');
  await panel().getByText('payment.ibd, page 3').waitFor();
  await command('InnoDB: Insert Sample Rows');
  for (const label of ['payment', '10,000 rows'])
    await page.locator('.quick-input-list .label-name', { hasText: label }).first().click();
  await panel().getByText('10,000 rows changed').waitFor();
  await enter(
    'SELECT name, COUNT(note) FROM payment p JOIN account a ON a.id = p.account WHERE p.id BETWEEN 4000 AND 4015 GROUP BY name',
  );
  await panel().getByText('Show the plan').click();
  await panel().getByRole('row', { name: /^p: / }).click();
  await webview().locator('.ordinal').nth(1).waitFor();
  await save('plan.png');
}
