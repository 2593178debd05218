import { it } from 'vitest';
import { runSuite } from '../support/editor/suite-runner';
import { describeWith } from '../support/requirements';
import { fillWorkspace } from './workspace';

describeWith(['editor'], 'the extension host', () => {
  it('passes the mocha suite', () => runSuite({ folder: fillWorkspace() }));
});
