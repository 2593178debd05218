import { expect, it } from 'vitest';
import type { Finding } from '../../../engine/bytes/finding';
import { checkIndexPage } from '../../../engine/page/index/check';
import { IndexPage } from '../../../engine/page/index/index-page';
import { PageType } from '../../../engine/page/page-type';
import { parseSpaceFlags } from '../../../engine/page/space-format';
import { RedoPage, startsPage } from '../../../engine/redo/apply/redo-page';
import { miniTransactions } from '../../../engine/redo/mini-transactions';
import { openLog } from '../../../engine/redo/open';
import { corpusCases, unpack } from '../../support/corpus';
import { describeWith } from '../../support/requirements';

/** The first has 4 KiB pages. */
const logs = corpusCases('public').filter(({ kind, dir }) => kind === 'redo' && !dir.startsWith('5.7.24'));

describeWith(['corpus'], 'the logs of other server versions, which come without their tablespaces', () => {
  it.each(logs)('build sound index pages from nothing: $dir/$file', (entry) => {
    const log = openLog(unpack(entry).file);
    const format = parseSpaceFlags(0)!;
    /** Only pages that the log has created and changed ever since, so not those of a bulk load. */
    const pages = new Map<string, RedoPage>();
    let next = 0;
    let applied = 0;
    for (const { lsn, end, records, whole } of miniTransactions(log, log.start, () => {})) {
      if (lsn !== next) pages.clear();
      next = end;
      for (const record of whole ? records : []) {
        // IMPORT TABLESPACE may bring in other pages under the same id.
        if (record.change.kind === 'file-delete') {
          for (const each of pages.keys()) if (each.startsWith(`${record.space}:`)) pages.delete(each);
        }
        const key = `${record.space}:${record.page}`;
        if (record.type.subject !== 'page' || record.change.kind.startsWith('zip-')) pages.delete(key);
        else if (startsPage(record) || record.change.kind === 'create-page') {
          pages.set(key, pages.get(key) ?? new RedoPage(Buffer.alloc(format.pageSize), format));
        }
        const page = pages.get(key);
        if (page?.page.readUInt16BE(24) === 0 && 'index' in record.change) pages.delete(key);
        else if (page) {
          page.apply(record, end);
          applied++;
        }
      }
    }
    log.close();
    const findings: Finding[] = [];
    for (const { page } of pages.values()) {
      if (page.readUInt16BE(24) === PageType.INDEX)
        checkIndexPage(new IndexPage(page, 0), (each) => findings.push(each));
    }
    expect(findings).toEqual([]);
    expect(applied).toBeGreaterThan(100);
  });
});
