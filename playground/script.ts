import { beginsAsQuery, tokensOf } from '../frontend/sql/syntax/tokens.ts';

/** A script, cut in front of its last statement. */
export interface Script {
  readonly before: string;
  readonly last: string;
  /** Whether the last statement begins as a query does. */
  readonly endsInQuery: boolean;
}

export function splitScript(text: string): Script {
  const tokens = [...tokensOf(text)];
  const first = tokens.findLast((token, at) => token.text !== ';' && (at === 0 || tokens[at - 1].text === ';'));
  const start = first?.start ?? text.length;
  const last = text.slice(start);
  return { before: text.slice(0, start), last, endsInQuery: beginsAsQuery(last) };
}
