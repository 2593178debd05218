/** What differs between two copies of a file: pages, the fields of a page, and rows. */
import type { Field } from '../bytes/field';
import type { Finding, Report } from '../bytes/finding';
import type { Job } from '../bytes/job';
import { keyIdentity, keyOf } from '../record/key';
import type { BTree } from '../space/btree';
import { RowReader } from '../space/row';
import { sweep } from '../space/sweep';
import type { Tablespace } from '../space/tablespace';
import { isPageInUse } from '../space/extents';
import { valueFinding } from './export';
import { UNREADABLE } from './export/format';
import { rowColumns, type RowColumn } from './row-columns';

/** The numbers of the pages whose bytes differ, or that only one file has. Both files have one page size. */
export function* differingPages(a: Tablespace, b: Tablespace): Job<number[]> {
  const [shorter, longer] = a.pageCount <= b.pageCount ? [a, b] : [b, a];
  const others = sweep(shorter);
  const differing: number[] = [];
  for (const { firstPage, pages } of sweep(longer)) {
    const other = others.next();
    const twins = other.done ? [] : other.value.pages;
    for (const [nth, page] of pages.entries()) if (!twins[nth]?.equals(page)) differing.push(firstPage + nth);
    yield { done: firstPage, total: longer.pageCount, phase: 'Comparing pages' };
  }
  return differing;
}

export type FieldSide = Pick<Field, 'offset' | 'length' | 'value' | 'display'>;

export interface FieldChange {
  name: string;
  /** What it is part of: "Page Header", "c1 = 5". */
  within: string;
  /** Absent on the side that lacks it. */
  a?: FieldSide;
  b?: FieldSide;
}

/** A record is matched by its key, wherever it lies; anything else by its name and place. */
function comparable(
  fields: Field[],
  within = '',
  into = new Map<string, { field: Field; within: string }>(),
): typeof into {
  for (const field of fields) {
    const isRecord = field.name === 'record';
    const title = isRecord
      ? `${field.role === 'garbage' ? 'garbage, was ' : ''}${field.display}`
      : (field.label ?? field.name);
    const isPart = within === '' || isRecord || field.label !== undefined;
    const path = isPart ? title : field.name === 'record header' ? within : `${within} › ${field.name}`;
    let key = `${within}/${isRecord ? title : field.name}`;
    if (into.has(key) || field.name === 'slot' || field.role === 'garbage') key += `@${field.offset}.${field.bit}`;
    if (isRecord || !field.children) into.set(key, { field, within });
    if (field.children && field.role !== 'garbage') comparable(field.children, path, into);
  }
  return into;
}

export interface DescribedBytes {
  bytes: Uint8Array;
  fields: Field[];
}

export function differingFields(a: DescribedBytes, b: DescribedBytes): FieldChange[] {
  const [inA, inB] = [comparable(a.fields), comparable(b.fields)];
  const side = (field: Field | undefined): FieldSide | undefined =>
    field && { offset: field.offset, length: field.length, value: field.value, display: field.display };
  const bytesOf = ({ bytes }: DescribedBytes, { offset, length }: Field): Uint8Array =>
    bytes.subarray(offset, offset + length);
  const oneSided = new Set<string>();
  return [...new Set([...inA.keys(), ...inB.keys()])].flatMap((key) => {
    const [first, second] = [inA.get(key)?.field, inB.get(key)?.field];
    const { field, within } = inA.get(key) ?? inB.get(key) ?? { field: a.fields[0], within: '' };
    const same =
      first &&
      second &&
      (field.value === undefined
        ? Buffer.compare(bytesOf(a, first), bytesOf(b, second)) === 0
        : first.value === second.value);
    // A record that only one side has is one change, not one for each of its fields.
    if (field.name === 'record' && !(first && second)) oneSided.add(field.display ?? '');
    return same || oneSided.has(within.split(' › ')[0])
      ? []
      : [{ name: field.name, within, a: side(first), b: side(second) }];
  });
}

/** Damage that was met in one of the two files. */
export type SideFinding = Finding & { side: 'a' | 'b' };

export interface RowSide {
  page: number;
  origin: number;
  row: (string | null)[];
}

export interface RowChange {
  change: 'inserted' | 'deleted' | 'updated';
  key: string;
  a?: RowSide;
  b?: RowSide;
  /** For an update, the columns that differ. */
  changed?: string[];
}

type Place = Pick<RowSide, 'page' | 'origin'>;

interface ReadRow {
  key: string;
  side: RowSide;
  /** What is compared: the text of a FLOAT has only six of its digits. */
  exact: RowSide['row'];
}

class Side {
  /** Rows that the other side has not come to yet. */
  readonly waiting = new Map<string, Place>();
  readonly names: string[];
  private readonly columns: RowColumn[];
  private readonly reader: RowReader;

  constructor(
    private readonly tree: BTree,
    private readonly report: Report,
  ) {
    this.columns = rowColumns(tree.layout, 'declared');
    this.names = this.columns.map(({ name }) => name);
    this.reader = new RowReader(tree.pages, tree.layout);
  }

  /** The live rows of each leaf, by key; none for a leaf that is the same in both files. */
  *leaves(isSame: (pageNo: number) => boolean): Generator<[string, Place][]> {
    const { tree } = this;
    for (const { page, origins } of tree.leaves(this.report)) {
      const live = isSame(page.pageNo) ? [] : origins.filter((origin) => !page.isDeleted(origin));
      yield live.map((origin) => [
        keyIdentity(keyOf(page.bytes, page.locate(tree.offsets, origin))),
        { page: page.pageNo, origin },
      ]);
    }
  }

  read(place: Place): ReadRow {
    const reader = this.reader.moveTo(this.tree.node(place.page, 0), place.origin);
    const row = this.columns.map((column) => {
      try {
        return reader.text(column.position);
      } catch (error) {
        this.report(valueFinding(error, reader, column));
        return UNREADABLE;
      }
    });
    const exact = this.columns.map(({ codec, position }, nth) =>
      codec.form === 'number' && codec.exactText && row[nth] !== UNREADABLE && reader.select(position)
        ? codec.exactText(reader.bytes, reader.start, reader.end)
        : row[nth],
    );
    return { key: reader.keyLabel(), side: { ...place, row }, exact };
  }
}

function updateOf(a: Side, b: Side, before: ReadRow, after: ReadRow): RowChange | undefined {
  const changed = [...new Set([...a.names, ...b.names])].filter(
    (name) => before.exact[a.names.indexOf(name)] !== after.exact[b.names.indexOf(name)],
  );
  if (changed.length === 0) return undefined;
  return { change: 'updated', key: before.key, a: before.side, b: after.side, changed };
}

/**
 * Both trees are walked at once, always on the side that is behind, and rows are matched by the
 * bytes of their key. So no key order is needed, and only unmatched rows are held.
 */
export function* differingRows(
  trees: [BTree, BTree],
  spaces: [Tablespace, Tablespace],
  pages: number[],
  found: (change: RowChange) => void,
  report: (finding: SideFinding) => void,
): Job<void> {
  const differing = new Set(pages);
  const isSame = (pageNo: number): boolean =>
    !differing.has(pageNo) && spaces.every((space) => isPageInUse(space, pageNo));
  const sides = trees.map((tree, nth) => new Side(tree, (finding) => report({ ...finding, side: nth ? 'b' : 'a' })));
  const [a, b] = sides;
  const walks = sides.map((side) => side.leaves(isSame));
  const ended = [false, false];
  for (let done = 0; !ended[0] || !ended[1]; done++) {
    const turn = ended[0] || (!ended[1] && b.waiting.size < a.waiting.size) ? 1 : 0;
    const step = walks[turn].next();
    ended[turn] = step.done === true;
    for (const [identity, place] of step.done ? [] : step.value) {
      const match = sides[1 - turn].waiting.get(identity);
      if (!match) {
        sides[turn].waiting.set(identity, place);
        continue;
      }
      sides[1 - turn].waiting.delete(identity);
      const update = updateOf(a, b, a.read(turn === 0 ? place : match), b.read(turn === 0 ? match : place));
      if (update) found(update);
    }
    yield { done, total: spaces[0].pageCount + spaces[1].pageCount, phase: 'Comparing rows' };
  }
  for (const [side, name, change] of [
    [a, 'a', 'deleted'],
    [b, 'b', 'inserted'],
  ] as const) {
    let done = 0;
    for (const place of side.waiting.values()) {
      const { key, side: row } = side.read(place);
      found({ change, key, [name]: row });
      if (++done % 1000 === 0) yield { done, total: side.waiting.size, phase: 'Comparing rows' };
    }
  }
}
