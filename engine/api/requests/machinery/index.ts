import type { Handlers } from '../../handler';
import type { MachineryRequests } from '../../protocol';
import { frameComparison } from './frame';
import { logView } from './log';
import { poolView } from './pool';
import { recoverySteps } from './recovery';
import { replay, replays } from './replay';

export const machineryHandlers: Handlers<keyof MachineryRequests> = {
  scratchPool: ({ scratches }, { file }) => poolView(scratches.get(file.path)),
  scratchFrame: frameComparison,
  scratchLog: ({ scratches }, { file }) => logView(scratches.get(file.path)),
  scratchReplays: ({ scratches }, { file }) => replays(scratches.get(file.path)),
  scratchReplay: ({ scratches }, params) => replay(scratches.get(params.file.path), params),
  scratchRecovery: ({ scratches }, { file }) => recoverySteps(scratches.get(file.path)),
};
