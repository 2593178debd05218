/** A screenful of rows, from anywhere in an index, at the cost of a few pages. */
import { valueFinding } from '../../analysis/export';
import { rowColumns, virtualColumnNotes, type RowColumn } from '../../analysis/row-columns';
import { deletedRows, liveRows, type FoundIn } from '../../analysis/row-scan';
import { unlessDamaged } from '../../bytes/errors';
import { ignoreFindings, type Finding, type Report } from '../../bytes/finding';
import type { Job } from '../../bytes/job';
import { grouped, hex, shortened } from '../../bytes/words';
import { rawColumnFindings } from '../../dictionary/catalog';
import { compareKey, parseKey, unorderedField } from '../../record/key';
import { FieldState } from '../../record/offsets';
import { typeSql } from '../../schema/create-table';
import type { BTree, Position } from '../../space/btree';
import { edgeOf, hasKey, recordsFrom, seek, type Direction } from '../../space/cursor';
import { RowReader } from '../../space/row';
import type { RowVersion } from '../../undo/version';
import type { Handler } from '../handler';
import type { OpenFile } from '../open-file';
import type { Cell, RowAnchor, RowWindow } from '../protocol';
import { viewedRows } from '../undo-context';

const CELL_LENGTH = 300;
const MAX_ROWS = 5000;
/** Deleted rows take a scan of the whole index to find, so their places are kept. An export has no such limit. */
const KEPT_DELETED_ROWS = 200_000;

type Found = Position & { found?: FoundIn };
type Stretch = Pick<RowWindow, 'atStart' | 'atEnd' | 'estimatedRows' | 'keyFound' | 'pastEnd'> & {
  positions: Found[];
  notes?: string[];
};

/** Enough of an off-page value to fill a cell. JSON makes sense only whole. */
function previewOf(row: RowReader, { position, codec, column }: RowColumn, offPage: boolean): string | null {
  const cuttable = offPage && column?.type.name !== 'json';
  if (!cuttable) return row.text(position);
  if (!row.select(position, 8 * CELL_LENGTH)) return null;
  const { bytes, start, end } = row;
  if (codec.form === 'binary') return hex(bytes, start, end);
  // The cut may fall inside a character.
  for (let cut = 0; cut < 4; cut++) {
    const text = unlessDamaged(() => codec.text(bytes, start, end - cut));
    if (text !== undefined) return text;
  }
  return codec.text(bytes, start, end);
}

export function previewText(row: RowReader, column: RowColumn, offPage: boolean): Pick<Cell, 'text' | 'long'> {
  const text = previewOf(row, column, offPage);
  return { text: text && shortened(text, CELL_LENGTH), long: (text ?? '').length > CELL_LENGTH || undefined };
}

export const columnsOfWindow = (columns: RowColumn[]): RowWindow['columns'] =>
  columns.map(({ name, column, role, codec }) => ({
    name,
    type: column ? typeSql(column.type) : 'system column',
    role,
    form: codec.form,
  }));

function cellOf(row: RowReader & { version?: RowVersion }, column: RowColumn, report: Report): Cell {
  const { states, starts, ends, origin } = row.offsets;
  const state = states[column.position];
  const offset = state === FieldState.ABSENT ? origin : starts[column.position];
  const place = {
    offset,
    length: state === FieldState.ABSENT ? 0 : ends[column.position] - offset,
    offPage: (row.version?.external.includes(column.position) ?? state === FieldState.EXTERNAL) || undefined,
  };
  try {
    return { ...place, ...previewText(row, column, place.offPage === true) };
  } catch (error) {
    const finding = valueFinding(error, row, column);
    report(finding);
    return { ...place, text: null, fault: finding.message };
  }
}

/** A tree, and which of its records are rows: those that are not delete-marked, or those that a read view sees. */
interface Shown {
  tree: BTree;
  shows(position: Position, report: Report): boolean;
}

/** Up to `count` rows beyond `from`, nearest first. */
function* take(
  { tree, shows }: Shown,
  from: Position,
  direction: Direction,
  count: number,
  report: Report,
): Job<Position[]> {
  const positions: Position[] = [];
  let passed = 0;
  for (const position of recordsFrom(tree, from, direction, report)) {
    if (shows(position, report) && positions.push(position) >= count) break;
    if (++passed % 10_000 === 0) yield { done: positions.length, total: count };
  }
  return positions;
}

const SAMPLED_LEAVES = 32;
const rowCounts = new WeakMap<BTree, number>();

/** Exact for a tree of few leaves, else the mean of what a few paths through it suggest. */
function countRows(tree: BTree): number {
  const root = tree.root();
  if (root.level <= 1 && root.records(ignoreFindings).length <= SAMPLED_LEAVES) {
    return [...liveRows(tree, ignoreFindings)].reduce((sum, { origins }) => sum + origins.length, 0);
  }
  const estimateAt = (nth: number): number[] =>
    [unlessDamaged(() => tree.sample((nth + 0.5) / SAMPLED_LEAVES).estimatedRows) ?? []].flat();
  const estimates = [...Array(SAMPLED_LEAVES).keys()].flatMap(estimateAt);
  return Math.round(estimates.reduce((sum, estimate) => sum + estimate, 0) / Math.max(1, estimates.length));
}

function rowCountOf(tree: BTree): number {
  if (!rowCounts.has(tree)) rowCounts.set(tree, countRows(tree));
  return rowCounts.get(tree) ?? 0;
}

function* liveStretch(shown: Shown, anchor: RowAnchor, count: number, report: Report): Job<Stretch> {
  const { tree } = shown;
  const sampled = tree.sample(anchor.at === 'fraction' ? Math.min(1, Math.max(0, anchor.fraction)) : 0.5);
  const key = anchor.at === 'key' ? parseKey(tree.layout, anchor.key) : undefined;
  const first = key ? yield* seek(tree, key) : anchor.at === 'fraction' ? sampled.path.at(-1) : undefined;
  const isRow =
    first !== undefined &&
    first.page.inHeap(first.origin) &&
    !first.page.isMinimum(first.origin) &&
    shown.shows(first, report);
  const backward = anchor.at === 'end' || anchor.at === 'before' || (key !== undefined && !first);
  const from =
    'position' in anchor
      ? { page: tree.node(anchor.position.page, 0), origin: anchor.position.origin }
      : (first ?? edgeOf(tree, backward ? 'end' : 'start'));
  const ahead = [
    ...(isRow ? [first] : []),
    ...(yield* take(shown, from, backward ? 'backward' : 'forward', count + 1, report)),
  ];
  const behind = yield* take(shown, ahead[0] ?? from, backward ? 'forward' : 'backward', 1, () => undefined);
  const positions = ahead.slice(0, count);
  const [reachedFar, reachedNear] = [ahead.length <= count, behind.length === 0];
  return {
    positions: backward ? positions.reverse() : positions,
    atStart: backward ? reachedFar : reachedNear,
    atEnd: backward ? reachedNear : reachedFar,
    estimatedRows: reachedFar && reachedNear ? positions.length : Math.max(ahead.length + 1, rowCountOf(tree)),
    keyFound: key && !backward && ahead.length > 0 && hasKey(tree, key, ahead[0]),
    pastEnd: (key && backward) || undefined,
  };
}

interface DeletedPlaces {
  places?: { pageNo: number; origin: number; found?: FoundIn }[];
}

function* deletedStretch(file: OpenFile, tree: BTree, anchor: RowAnchor, count: number, report: Report): Job<Stretch> {
  const kept = file.memo<DeletedPlaces>(`deleted ${tree.indexId}`, () => ({}));
  if (!kept.places) {
    const places: DeletedPlaces['places'] = [];
    let done = 0;
    for (const { page, origins, found } of deletedRows(tree, report)) {
      if (places.push(...origins.map((origin) => ({ pageNo: page.pageNo, origin, found }))) >= KEPT_DELETED_ROWS) break;
      if (origins.length === 0) yield { done: ++done, total: 2 * file.space.pageCount };
    }
    kept.places = places;
  }
  const { places } = kept;
  const positionOf = ({ pageNo, origin, found }: (typeof places)[number]): Found => ({
    page: tree.node(pageNo, 0),
    origin,
    found,
  });
  const key = anchor.at === 'key' ? parseKey(tree.layout, anchor.key) : undefined;
  const reaches = ({ page, origin }: Position): boolean => {
    const order = compareKey(tree.layout, key ?? [], page.bytes, page.locate(tree.offsets, origin));
    return unorderedField(tree.layout, key?.length) ? order === 0 : order <= 0;
  };
  const at =
    'position' in anchor
      ? places.findIndex(({ pageNo, origin }) => pageNo === anchor.position.page && origin === anchor.position.origin)
      : places.findIndex((place) => !key || reaches(positionOf(place)));
  const fraction = anchor.at === 'fraction' ? Math.floor(anchor.fraction * (places.length - 1)) : 0;
  const last = places.length - count;
  const wanted = { start: 0, end: last, after: at + 1, before: at - count, key: at < 0 ? last : at, fraction }[
    anchor.at
  ];
  const [start, end] = [Math.max(0, wanted), wanted + count];
  const positions = places.slice(start, Math.max(0, end)).map(positionOf);
  const notes =
    places.length < KEPT_DELETED_ROWS
      ? []
      : [`Only the first ${grouped(places.length)} deleted rows are shown. Export them to get all.`];
  const keyFound = key && at >= 0 && hasKey(tree, key, positions[0]);
  return {
    positions,
    atStart: start === 0,
    atEnd: end >= places.length,
    estimatedRows: places.length,
    keyFound,
    pastEnd: (key && at < 0) || undefined,
    notes,
  };
}

export const rows: Handler<'rows'> = function* ({ file }, params) {
  const { index, hidden, deleted, anchor, count: asked } = params;
  const tree = file.tree(index);
  const viewed = viewedRows(file, tree, params);
  const shows: Shown['shows'] = ({ page, origin }, to) =>
    viewed?.reader.shows(page, origin, to) ?? !page.isDeleted(origin);
  const { layout } = tree;
  const findings: Finding[] = rawColumnFindings(file.table());
  const report: Report = (finding) => findings.push(finding);
  const count = Math.max(1, Math.min(asked, MAX_ROWS));
  const {
    positions,
    notes = [],
    ...extent
  } = yield* deleted
    ? deletedStretch(file, tree, anchor, count, report)
    : liveStretch({ tree, shows }, anchor, count, report);
  const columns = rowColumns(layout, hidden ? 'all' : 'visible');
  const reader = viewed?.reader ?? new RowReader(file.space, layout);
  return {
    ...extent,
    columns: columnsOfWindow(columns),
    keyColumns: layout.fields.slice(0, layout.keyFieldCount).map(({ name }) => name),
    rows: positions.map(({ page, origin, found }) => {
      reader.moveTo(page, origin);
      const versionOf = viewed?.reader.version?.trxId.toString();
      return {
        page: page.pageNo,
        origin,
        found,
        versionOf,
        cells: columns.map((column) => cellOf(reader, column, report)),
      };
    }),
    notes: [...virtualColumnNotes(layout), ...notes, ...(viewed?.notes ?? [])],
    findings,
  };
};
