import { describe, it } from 'vitest';
import { obstacleTo, type Need } from './availability';

/** `describe` for tests that need more than the project. What is missing skips them, or with CI=true fails them. */
export function describeWith(needs: Need[], title: string, body: () => void): void {
  const reason = needs.map(obstacleTo).filter(Boolean).join('; ');
  if (!reason) {
    describe(title, body);
    return;
  }
  describe(title, () => {
    it(`needs ${needs.join(' and ')}`, (context) => {
      if (process.env.CI === 'true') throw new Error(`CI may not skip tests, but ${reason}.`);
      console.warn(`Skipped "${title}": ${reason}.`);
      context.skip(reason);
    });
  });
}
