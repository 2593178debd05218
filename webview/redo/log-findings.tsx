import type { VNode } from 'preact';
import type { RedoFinding } from '../../engine/api/protocol';
import { showIn } from '../state/navigation';
import { baseName } from '../ui/format';
import { Findings } from '../ui/messages';

/** A log's findings lie in blocks, of any file of its ring. Each leads to its bytes in that file's editor. */
export function LogFindings({ findings }: { findings: RedoFinding[] }): VNode {
  const files = [...new Set(findings.map(({ file }) => file))];
  return (
    <>
      {files.map((path) => (
        <Findings
          key={path}
          findings={findings.filter(({ file }) => file === path)}
          unit="Block"
          elsewhere={{ name: baseName(path), open: (page, offset) => showIn(path, { tab: 'page', page, offset }) }}
        />
      ))}
    </>
  );
}
