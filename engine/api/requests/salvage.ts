/** Finds what `rows --salvage` reads: the file as it is, or the one tablespace of a raw image that holds the table. */
import { tablespacesInImage } from '../../analysis/salvage/image';
import { surveyLeaves, treeOfLeaves, type Survey } from '../../analysis/salvage/leaves';
import { InputError } from '../../bytes/errors';
import type { Job } from '../../bytes/job';
import type { BTree } from '../../space/btree';
import { identify } from '../../space/identify';
import { OpenFile } from '../open-file';
import type { ExportOptions } from '../protocol';

const LISTED_SPACES = 20;

export interface SalvageSource {
  file: OpenFile;
  tree: BTree;
  survey: Survey;
}

function* sourceIn(
  file: OpenFile,
  pageNos: Iterable<number>,
  { index }: ExportOptions,
): Job<SalvageSource | InputError> {
  try {
    const bound = file.tree(index);
    const survey = yield* surveyLeaves(file.space, pageNos);
    const tree = treeOfLeaves(file.space, bound, survey);
    if (tree) return { file, tree, survey };
    const what = `${bound.layout.table.name}.${bound.layout.index.name}`;
    return new InputError(
      'schema',
      `${file.ref.path} has no sound leaf that fits the schema of ${what}. Check that the schema is this table's.`,
    );
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

function* pageNumbers(count: number): Generator<number> {
  for (let pageNo = 0; pageNo < count; pageNo++) yield pageNo;
}

function* sourceInImage(image: OpenFile, options: ExportOptions): Job<SalvageSource | InputError | undefined> {
  const outcomes: (SalvageSource | InputError)[] = [];
  const spaces = (yield* tablespacesInImage(image.source)).sort((a, b) => b.pageNos.length - a.pageNos.length);
  const wanted = spaces.filter(({ space }) => options.spaceId === undefined || space.spaceId === options.spaceId);
  if (wanted.length === 0 && spaces.length > 0) {
    const ids = spaces.slice(0, LISTED_SPACES).map(({ space }) => space.spaceId);
    const remedy = `Those with the most pages are: ${ids.join(', ')}.`;
    return new InputError('usage', `${image.ref.path} has no page of tablespace ${options.spaceId}. ${remedy}`);
  }
  for (const { space, pageNos } of wanted) {
    outcomes.push(yield* sourceIn(new OpenFile(image.ref, space), pageNos, options));
  }
  const found = outcomes.filter((outcome): outcome is SalvageSource => !(outcome instanceof InputError));
  if (found.length <= 1) return found[0] ?? outcomes[0];
  const list = found.map(({ file, tree }) => `${file.space.spaceId} (${tree.layout.table.name})`).join(', ');
  return new InputError(
    'usage',
    `Several tablespaces in ${image.ref.path} fit. Choose one with --table or --space-id: ${list}.`,
  );
}

export function* salvageSource(file: OpenFile, options: ExportOptions): Job<SalvageSource> {
  const inPlace = identify(file.source)?.layout === 'tablespace' && options.spaceId === undefined;
  const direct = inPlace ? yield* sourceIn(file, pageNumbers(file.space.pageCount), options) : undefined;
  if (direct && !(direct instanceof InputError)) return direct;
  if (direct?.kind === 'key') throw direct;
  // An image may start with some other table's pages.
  const inImage = yield* sourceInImage(file, options);
  if (inImage && !(inImage instanceof InputError)) return inImage;
  throw (
    direct ??
    inImage ??
    new InputError(
      'file',
      `${file.ref.path} holds no sound InnoDB page at any multiple of 512 bytes. Try another copy or image.`,
    )
  );
}
