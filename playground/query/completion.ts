import type { Completion, CompletionContext, CompletionResult, CompletionSource } from '@codemirror/autocomplete';
import { syntaxTree } from '@codemirror/language';
import { KEYWORDS, OPENING_KEYWORDS, quoteName, quoteText, spellName } from '../../frontend/sql/syntax/spelling.ts';
import { tokensOf } from '../../frontend/sql/syntax/tokens.ts';
import type { TableSummary } from '../data/catalog.ts';

const WORD = /[\p{L}_][\p{L}\p{N}_]*/u;

const keywords = Array.from(new Set([...OPENING_KEYWORDS, ...KEYWORDS]), (label) => ({ label, boost: -1 }));

let functions: readonly Completion[] = [];

/** Fetches the names and descriptions of the functions, which the build has taken from the registry. */
export async function fetchFunctions(): Promise<void> {
  const described: Record<string, string> = await (await fetch('functions.json')).json();
  functions = Object.entries(described).map(([label, info]) => ({
    label,
    detail: '()',
    info,
    apply: `${label}(`,
    boost: -2,
  }));
}

/** Offers tables and columns, then keywords and functions. Within quotes it offers names, or else files. */
export function completionOf(tables: readonly TableSummary[], files: readonly string[]): CompletionSource {
  const names = new Map<string, Completion>();
  for (const { name, type } of tables.flatMap(({ columns }) => columns))
    names.set(name, { label: name, detail: type, apply: spellName(name) });
  for (const { name, kind, sql } of tables) names.set(name, { label: name, detail: kind, apply: sql });
  const quoted = Array.from(names.values(), (name) => ({ ...name, label: quoteName(name.label), apply: undefined }));
  const paths = files.map((file) => ({ label: quoteText(file) }));

  return (context) => {
    if (syntaxTree(context.state).resolveInner(context.pos, -1).name.endsWith('Comment')) return null;
    const inQuotes = withinQuotes(context, { '"': quoted, "'": paths });
    if (inQuotes) return inQuotes;
    const word = context.matchBefore(WORD);
    if (!word && !context.explicit) return null;
    return { from: word?.from ?? context.pos, options: [...names.values(), ...keywords, ...functions] };
  };
}

/** If the cursor is in a quoted token, the choices that start as it does. They replace its closing quote too. */
function withinQuotes(
  { state, pos }: CompletionContext,
  choices: Readonly<Record<string, readonly Completion[]>>,
): CompletionResult | undefined {
  const line = state.doc.lineAt(pos);
  const token = [...tokensOf(line.text.slice(0, pos - line.from))].at(-1);
  const quote = token?.text[0] ?? '';
  // An even number of quotes has closed the token.
  if (!token || !Object.hasOwn(choices, quote) || token.text.split(quote).length % 2 === 1) return undefined;
  const options = choices[quote].filter(({ label }) => label.toLowerCase().startsWith(token.text.toLowerCase()));
  const to = state.sliceDoc(pos, pos + 1) === quote ? pos + 1 : pos;
  return { from: line.from + token.start, to, options, filter: false };
}
