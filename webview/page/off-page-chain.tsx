import type { VNode } from 'preact';
import { useLayoutEffect } from 'preact/hooks';
import type { Field, OffPageChain } from '../../engine/api/protocol';
import { follow } from '../state/navigation';
import { useKept } from '../state/store';
import { useRequest } from '../state/use-request';
import { LinkButton } from '../ui/controls';
import { counted, grouped, px } from '../ui/format';
import { Banner, Findings } from '../ui/messages';
import { IconButton } from '../ui/toolkit';
import { Arrow, cardLeft, Strip } from './strip';

const REFERENCE = 'external reference';
const PITCH = 138;

interface Reference {
  page: number;
  offset: number;
  column: string;
}

/** The reference that is selected, or that the selected column ends in. */
function referenceIn(page: number, path: Field[]): Reference | undefined {
  const column = path.findLast((field) => field.children?.some(({ name }) => name === REFERENCE));
  const reference = column?.children?.find(({ name }) => name === REFERENCE);
  return column && reference && { page, offset: reference.offset, column: column.name };
}

/** The pages of the selected off-page value. The picture stays while the user walks those pages. */
export function OffPageChainView({ page, path }: { page: number; path: Field[] }): VNode | null {
  const [walked, setWalked] = useKept<Reference | undefined>('offPage.walked', undefined);
  const selected = referenceIn(page, path);
  const reference = selected ?? (walked?.page === page ? undefined : walked);
  useLayoutEffect(() => selected && setWalked(selected), [selected?.page, selected?.offset]);
  const { value: chain, failure } = useRequest(
    'offPageChain',
    reference && { page: reference.page, offset: reference.offset },
  );
  if (selected && failure) return <Banner {...failure} />;
  if (!reference || !chain) return null;
  const stops = [reference, ...chain.parts];
  const current = stops.findIndex((stop) => stop.page === page);
  if (current < 0 && !chain.parts.some(({ entry }) => entry?.page === page)) return null;
  const visit = (position: number): void => follow({ page: stops[position].page, offset: stops[position].offset });
  return (
    <section class="chain off-page" aria-label="Off-page value">
      <header class="toolbar">
        <h2>Off-page value</h2>
        <span class="muted">{`${reference.column}: ${counted(chain.length, 'byte')}, ${chain.format} format, ${counted(chain.parts.length, 'part')}`}</span>
        <span class="spacer" />
        {!selected && <IconButton icon="close" label="Hide the off-page value" onClick={() => setWalked(undefined)} />}
      </header>
      <Findings findings={chain.findings} />
      <Strip
        id={`${reference.page} ${reference.offset}`}
        label="Pages of the value"
        count={stops.length}
        pitch={PITCH}
        current={current}
        onSelect={visit}
      >
        {(positions) => (
          <>
            <svg aria-hidden="true">
              {positions.slice(1).map((to) => (
                <Arrow key={to} from={to - 1} to={to} pitch={PITCH} />
              ))}
            </svg>
            {positions.map((at) => (
              <PartCard
                key={at}
                chain={chain}
                position={at}
                page={stops[at].page}
                selected={at === current}
                onClick={() => visit(at)}
              />
            ))}
          </>
        )}
      </Strip>
    </section>
  );
}

function PartCard(props: {
  chain: OffPageChain;
  position: number;
  page: number;
  selected: boolean;
  onClick(): void;
}): VNode {
  const part = props.chain.parts[props.position - 1] as OffPageChain['parts'][number] | undefined;
  const entry = part?.entry;
  return (
    <div class="card-place" style={{ left: px(cardLeft(props.position, PITCH)) }}>
      <span class="card-tag muted">
        {part?.type ?? 'the record'}
        {entry && ' · '}
        {entry && (
          <LinkButton tabIndex={-1} title="The index entry that lists this part" onClick={() => follow(entry)}>
            entry
          </LinkButton>
        )}
      </span>
      <div
        class={part ? 'card part-card role-value' : 'card part-card role-pointer'}
        role="option"
        aria-selected={props.selected}
        onClick={props.onClick}
      >
        <span class="card-title">page {props.page}</span>
        <small>
          {part
            ? counted(part.length, 'byte')
            : props.chain.prefix > 0
              ? `first ${grouped(props.chain.prefix)} bytes`
              : 'reference only'}
        </small>
      </div>
    </div>
  );
}
