import { type Edit, MARKERS } from './shorthands.ts';
import { type Token, tokensOf } from './tokens.ts';

/** The parser nests a chain of UNIONs to the left, and takes a frame of the stack for each as it writes out its tree. */
const OPERANDS_IN_GROUP = 256;

/** Words that may not stand between the operators of one chain. */
const ENDS_CHAIN = new Set(['EXCEPT', 'ORDER', 'LIMIT', 'OFFSET', 'FETCH']);

const BEGINS_QUERY = new Set(['(', 'SELECT', 'VALUES', 'TABLE', 'FROM']);

interface UnionChain {
  readonly all: boolean;
  /** Where the group that is being counted begins. */
  readonly start: number;
  operands: number;
}

/**
 * Puts the inner operands of each long chain of UNIONs into groups, in parentheses. A WITH query marks each group, so
 * that the binder can tell it from one that the user wrote, and make one chain of them again.
 */
export function groupLongUnions(sql: string): Edit[] {
  const edits: Edit[] = [];
  if (sql.length < OPERANDS_IN_GROUP * 'UNION'.length) return edits;
  /** The chain under way within each pair of open parentheses. */
  const chains: (UnionChain | undefined)[] = [];
  let pending: { readonly union: Token; end: number; all: boolean } | undefined;
  let previous = '';
  for (const token of tokensOf(sql)) {
    const word = token.text.toUpperCase();
    if (pending && (word === 'ALL' || word === 'DISTINCT')) {
      pending = { ...pending, end: token.end, all: word === 'ALL' };
      continue;
    }
    if (pending && BEGINS_QUERY.has(word)) {
      const { union, end, all } = pending;
      const chain = chains[union.depth];
      const isFull = chain?.all === all && ++chain.operands === OPERANDS_IN_GROUP;
      if (isFull) {
        edits.push({ start: chain.start, end: chain.start, text: ` (WITH "${MARKERS.operands}" AS (SELECT) ` });
        edits.push({ start: union.start, end: union.start, text: ') ' });
      }
      if (isFull || chain?.all !== all) chains[union.depth] = { all, start: end, operands: 0 };
    } else if (pending && word === 'WITH') chains[token.depth] = undefined;
    // After a dot or AS, any word is a name.
    const isOperator = word === 'UNION' && previous !== '.' && previous !== 'AS';
    previous = word;
    pending = isOperator ? { union: token, end: token.end, all: false } : undefined;
    if (word === ')') chains[token.depth + 1] = undefined;
    else if (ENDS_CHAIN.has(word)) chains[token.depth] = undefined;
  }
  return edits;
}
