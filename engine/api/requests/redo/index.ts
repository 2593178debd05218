import { recover } from '../../../recovery/recover';
import { reportText } from '../../../recovery/report-text';
import type { Handlers, Handler } from '../../handler';
import type { Method, RedoSource } from '../../protocol';
import { redoBlock, redoRecord } from './bytes';
import { ringOf } from './common';
import { redoOverview } from './overview';
import { redoPage, redoReplay } from './replay';
import { redoRecords, redoSpaces, redoTotals } from './scan';
import { redoWindow } from './window';

const recoverDirectory: Handler<'recover'> = (_context, { file, out, redoOnly }) =>
  recover(file.path, out, { redoOnly, keyring: file.keyring });

/** Serves `ring`, by naming the directory in place of one file of its log. */
function orRing<M extends Method>(handler: Handler<M>): Handler<M> {
  return (context, params) => {
    const path = (params as RedoSource).ring ? ringOf(params.file.path) : undefined;
    return handler(context, path === undefined ? params : { ...params, file: { ...params.file, path } });
  };
}

export const redoHandlers: Handlers<Extract<Method, `redo${string}` | 'recover' | 'recoveryText'>> = {
  redoOverview: orRing<'redoOverview'>(redoOverview),
  redoSpaces,
  redoWindow: orRing<'redoWindow'>(redoWindow),
  redoBlock: orRing<'redoBlock'>(redoBlock),
  redoRecord: orRing<'redoRecord'>(redoRecord),
  redoRecords,
  redoTotals: orRing<'redoTotals'>(redoTotals),
  redoPage,
  redoReplay,
  recover: recoverDirectory,
  recoveryText: (_context, { report }) => reportText(report),
};
