import { type Completion, type CompletionSource, ifNotIn } from '@codemirror/autocomplete';
import { KEYWORDS, OPENING_KEYWORDS, spellName } from '../../frontend/sql/syntax/spelling.ts';
import type { TableSummary } from '../catalog.ts';

const WORD = /[\p{L}_][\p{L}\p{N}_]*/u;

/** Offers the names of these tables and of their columns, and after those the keywords that Sinter knows. */
export function completionOf(tables: readonly TableSummary[]): CompletionSource {
  const names = new Set(tables.flatMap((table) => [table, ...table.columns].map(({ name }) => name)));
  const options: Completion[] = [
    ...Array.from(names, (name) => ({ label: name, apply: spellName(name) })),
    ...Array.from(new Set([...OPENING_KEYWORDS, ...KEYWORDS]), (label) => ({ label, boost: -1 })),
  ];
  return ifNotIn(['QuotedIdentifier', 'String', 'LineComment', 'BlockComment'], (context) => {
    const word = context.matchBefore(WORD);
    return word || context.explicit ? { from: word?.from ?? context.pos, options } : null;
  });
}
