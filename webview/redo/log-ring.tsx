import type { VNode } from 'preact';
import { useStore } from '../state/store';
import { LinkButton } from '../ui/controls';
import { baseName, byteSize } from '../ui/format';
import { showBlock, showLsn, type Log } from './log';
import { Ring, type RingMark } from './ring';

function marksOf({ start, checkpoint, checkpointPlace, end, endsTorn }: Log, selected?: string): RingMark[] {
  const marks: RingMark[] = [{ name: 'Oldest', lsn: start, colour: 'foreground' }];
  let behind: string | undefined;
  if (checkpoint !== undefined) {
    const note = checkpointPlace || checkpoint === end ? undefined : 'in another file';
    marks.push({ name: 'Checkpoint', lsn: checkpoint, colour: 'green', note });
    if (Number(end) > Number(checkpoint)) behind = `${byteSize(Number(end) - Number(checkpoint))} later`;
  }
  const note = [behind, endsTorn && 'its last block is torn'].filter(Boolean).join('; ');
  marks.push({ name: 'End', lsn: end, colour: 'purple', note });
  return selected === undefined ? marks : [...marks, { name: 'Selected', lsn: selected, colour: 'yellow' }];
}

/** The ring, and the way to the blocks that open the file on screen. */
export function LogRing({ log }: { log: Log }): VNode {
  const { lsn, logFile } = useStore((state) => state.place);
  const file = log.files.find(({ path }) => path === logFile) ?? log.own;
  // Before format 6, only the first file has checkpoints.
  const holder = file.checkpoints.some(({ state }) => state !== 'empty') ? file : log.files[0];
  return (
    <div class="log-ring">
      <Ring
        files={[...log.files, ...log.unwritten]}
        marks={marksOf(log, lsn)}
        needed={log.checkpoint === undefined ? undefined : { from: log.checkpoint, to: log.end }}
        onPick={(picked) => showLsn(log, picked)}
      />
      <div class="toolbar log-heads">
        <LinkButton title={baseName(file.path)} onClick={() => showBlock({ file: file.path, block: 0 })}>
          File header
        </LinkButton>
        {holder.checkpoints.map(({ block, state, lsn: at, current }, index) => (
          <span key={block} class={state === 'damaged' ? 'fault' : 'muted'}>
            <LinkButton title={baseName(holder.path)} onClick={() => showBlock({ file: holder.path, block })}>
              {`Checkpoint ${index + 1}`}
            </LinkButton>
            {` ${state === 'valid' ? at : state}${current ? ', in force' : ''}`}
          </span>
        ))}
      </div>
    </div>
  );
}
