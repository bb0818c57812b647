import { type CharacterSet, characterSet } from './character-sets.ts';

/** A regular expression as a tree. Sets of characters go by their numbers. */
export type RegexNode =
  | { readonly kind: 'set'; readonly set: number }
  | { readonly kind: 'sequence' | 'choice'; readonly parts: readonly RegexNode[] }
  | { readonly kind: 'group'; readonly group: number; readonly body: RegexNode }
  | Repeat
  | Assertion;

export interface Repeat {
  readonly kind: 'repeat';
  readonly body: RegexNode;
  readonly min: number;
  readonly max: number;
  readonly isGreedy: boolean;
  /** The groups within have the numbers above the first of these, and up to the second. */
  readonly groups: readonly [number, number];
}

/** Whether a character is in a set. Beyond the ends of a text stands one that is in none. */
export type Membership = (set: number) => boolean;

/** A test of the two characters around a position. */
export interface Assertion {
  readonly kind: 'assertion';
  holds(before: Membership, after: Membership): boolean;
  /** It holds only at the start of a text. */
  readonly isStart?: boolean;
  /** It holds only at the end. */
  readonly isEnd?: boolean;
}

export interface RegexTree {
  readonly root: RegexNode;
  readonly sets: readonly CharacterSet[];
  /** The sets that assertions look for behind a position. */
  readonly setsBehind: readonly number[];
  readonly setsAhead: readonly number[];
  readonly groups: number;
}

/** Thrown for a pattern that no automaton of a fair size can match. */
export class NeedsBacktracking extends Error {}

const MAX_DEPTH = 250;

/** `regex-syntax.ts` escapes every literal but ASCII letters, so a valid pattern falls into these. */
const TOKENS = /\[(?:\\.|[^\]])*\]|\\(?:u\{\w+\}|\d+|.)|\((?:\?(?::|<?[=!]|<\w+>))?|(?:[*+?]|\{.*?\})\??|./gsu;

const COUNTS: Readonly<Record<string, string>> = { '*': '{0,}', '+': '{1,}', '?': '{0,1}' };

/** Reads the part of JavaScript's syntax that `regex-syntax.ts` writes. The host has found the pattern valid. */
export function parseRegex({ source, ignoreCase }: RegExp): RegexTree {
  const tokens = (source.match(TOKENS) ?? []).reverse();
  const numbers = new Map<string, number>();
  const [setsBehind, setsAhead] = [new Set<number>(), new Set<number>()];
  let groups = 0;

  const setOf = (token: string): number => numbers.get(token) ?? numbers.set(token, numbers.size).size - 1;

  function choice(depth: number): RegexNode {
    if (depth > MAX_DEPTH) throw new NeedsBacktracking();
    const sequences: RegexNode[][] = [[]];
    for (let token = tokens.pop(); token !== undefined && token !== ')'; token = tokens.pop()) {
      const earlier = groups;
      if (token === '|') sequences.push([]);
      else sequences[sequences.length - 1].push(repeated(atom(token, depth), earlier));
    }
    const joined = (kind: 'sequence' | 'choice', parts: RegexNode[]) =>
      parts.length === 1 ? parts[0] : { kind, parts };
    return joined(
      'choice',
      sequences.map((parts) => joined('sequence', parts)),
    );
  }

  function repeated(body: RegexNode, earlierGroups: number): RegexNode {
    const token = tokens.at(-1) ?? '';
    const count = /^\{(\d+)(?:,(\d*))?/.exec(COUNTS[token[0]] ?? token);
    if (!count) return body;
    tokens.pop();
    const [, min, max = min] = count;
    const isGreedy = !/.\?$/.test(token);
    return { kind: 'repeat', body, min: +min, max: max ? +max : Infinity, isGreedy, groups: [earlierGroups, groups] };
  }

  function atom(token: string, depth: number): RegexNode {
    if (token === '(') return { kind: 'group', group: ++groups, body: choice(depth + 1) };
    if (token === '(?:') return choice(depth + 1);
    if (/^\\\d|^\(\?<\w/.test(token)) throw new NeedsBacktracking();
    if (token[0] === '(') {
      const holds = lookaround(choice(depth + 1), token[2] === '<');
      return { kind: 'assertion', holds: (before, after) => holds(before, after) !== token.endsWith('!') };
    }
    if (!/^(?:[$^]|\\b)$/i.test(token)) return { kind: 'set', set: setOf(token) };
    const set = setOf(token[0] === '\\' ? '[\\w]' : '.');
    if (token !== '^') setsAhead.add(set);
    if (token === '$') return { kind: 'assertion', holds: (_, after) => !after(set), isEnd: true };
    setsBehind.add(set);
    if (token === '^') return { kind: 'assertion', holds: (before) => !before(set), isStart: true };
    return { kind: 'assertion', holds: (before, after) => (before(set) !== after(set)) === (token === '\\b') };
  }

  /** A look-around that sees no further than one character is an assertion, as are all those for words and lines. */
  function lookaround(node: RegexNode, looksBehind: boolean): Assertion['holds'] {
    if (node.kind === 'assertion') return node.holds;
    if (node.kind === 'set') {
      (looksBehind ? setsBehind : setsAhead).add(node.set);
      return (before, after) => (looksBehind ? before : after)(node.set);
    }
    if (!('parts' in node) || (node.kind === 'sequence' && node.parts.some(({ kind }) => kind !== 'assertion')))
      throw new NeedsBacktracking();
    const tests = node.parts.map((part) => lookaround(part, looksBehind));
    return (before, after) => tests[node.kind === 'choice' ? 'some' : 'every']((holds) => holds(before, after));
  }

  const root = choice(0);
  const sets = [...numbers.keys()].map((token) => characterSet(token, ignoreCase));
  return { root, sets, setsBehind: [...setsBehind], setsAhead: [...setsAhead], groups };
}
