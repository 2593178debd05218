import { recover } from '../../../recovery/recover';
import type { Handlers, Handler } from '../../handler';
import type { Method } from '../../protocol';
import { redoBlock, redoRecord } from './bytes';
import { redoOverview } from './overview';
import { redoPage, redoReplay } from './replay';
import { redoRecords, redoTotals } from './scan';
import { redoWindow } from './window';

const recoverDirectory: Handler<'recover'> = (_context, { file, out, redoOnly }) =>
  recover(file.path, out, { redoOnly, keyring: file.keyring });

export const redoHandlers: Handlers<Extract<Method, `redo${string}` | 'recover'>> = {
  redoOverview,
  redoWindow,
  redoBlock,
  redoRecord,
  redoRecords,
  redoTotals,
  redoPage,
  redoReplay,
  recover: recoverDirectory,
};
