import type { Expression, Select, TableReference } from '../../sql/query/syntax';

type SyntaxNode = Expression | TableReference | Select;

const LITERALS = new Set(['number', 'string', 'bytes']);

/** Visits all that a syntax tree holds, but for literals, of which a load has millions. */
export function forEachNode(syntax: object, visit: (node: SyntaxNode) => void): void {
  for (const pending = [syntax]; pending.length > 0;) {
    const node = pending.pop() as SyntaxNode;
    visit(node);
    for (const child of Array.isArray(node) ? node : Object.values(node))
      if (typeof child === 'object' && child && !LITERALS.has(child.kind)) pending.push(child);
  }
}
