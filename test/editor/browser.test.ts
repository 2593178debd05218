/** The packaged extension in a clean editor, used by mouse and keyboard. A new area adds a scenario file and a line. */
import { describeWith } from '../support/requirements';
import { badInput } from './scenarios/bad-input';
import { corpusFiles } from './scenarios/corpus-files';
import { dataDirectory } from './scenarios/data-directory';
import { lessons } from './scenarios/lessons';
import { machinery } from './scenarios/machinery';
import { pageTab } from './scenarios/page-tab';
import { redoLog } from './scenarios/redo-log';
import { rowsTab } from './scenarios/rows-tab';
import { scratchPanel } from './scenarios/scratch-panel';
import { versionsTab } from './scenarios/versions-tab';
import { wholeFile } from './scenarios/whole-file';
import { useSession } from './session';

describeWith(['editor'], 'the packaged extension', () => {
  const session = useSession();
  describeWith([], 'the Page tab', () => pageTab(session));
  describeWith([], 'the Rows tab', () => rowsTab(session));
  describeWith([], 'the whole file', () => wholeFile(session));
  describeWith(['mysql'], 'the whole data directory', () => dataDirectory(session));
  describeWith(['corpus'], 'the Versions tab', () => versionsTab(session));
  describeWith(['corpus'], 'the redo log', () => redoLog(session));
  describeWith([], 'lessons', () => lessons(session));
  describeWith([], 'the scratch panel', () => scratchPanel(session));
  describeWith([], 'the machinery', () => machinery(session));
  describeWith([], 'bad input', () => badInput(session));
  describeWith(['corpus'], 'files of MySQL 8', () => corpusFiles(session));
});
