// The wildcards of one name in a path. Parentheses, `+`, `!` and the like are never more than characters.

export const hasWildcards = (path: string): boolean => /[*?[{]/.test(path);

/** What every name that matches starts with. */
export const fixedStart = (pattern: string): string => pattern.replace(/[*?[{\\].*/s, '');

const escaped = (text: string): string => text.replace(/[\\^$.*+?()[\]{}|/]/g, '\\$&');

const TOKENS = /\\[*?[\]{}()\\]|\*+|./gsu;
const TOKENS_WITH_BRACKETS = /\\[*?[\]{}()\\]|\*+|\[[!^]?.[^\]]*\]|\{\d+\.\.\d+\}|./gsu;

/** A range in braces is spelled out, so it has a limit. */
const MAX_RANGE = 100_000;

function sourceOfToken(token: string): string {
  if (token[0] === '*') return '.*';
  if (token === '?') return '.';
  if ([...token].length === 1) return escaped(token);
  if (token[0] === '\\') return escaped(token[1]);
  const inside = token.slice(1, -1);
  if (token[0] === '[') return `[${/^[!^]./s.test(inside) ? `^${escaped(inside.slice(1))}` : escaped(inside)}]`;
  const [first, last] = inside.split('..');
  const length = Math.min(MAX_RANGE, Number(last) - Number(first) + 1);
  return `(?:${Array.from({ length }, (_, i) => String(Number(first) + i).padStart(first.length, '0')).join('|')})`;
}

/** Only `*` and `?` are wildcards. */
export const plainMatcher = (pattern: string): RegExp =>
  new RegExp(`^${pattern.replace(TOKENS, sourceOfToken)}$`, 'su');

/** So are `[a-z]` and `{1..12}`. */
export function bracketMatcher(pattern: string): RegExp {
  try {
    return new RegExp(`^${pattern.replace(TOKENS_WITH_BRACKETS, sourceOfToken)}$`, 'su');
  } catch {
    // As in `[2024-01]`, the ends of a range are out of order.
    return plainMatcher(pattern);
  }
}

const CHOICE = /(?<!\\)\{([^{}]*,[^{}]*)\}/;

/** The patterns that the choices in one, such as `{a,b}`, stand for. */
export function alternativesOf(pattern: string): string[] {
  const spelled = new Set([pattern]);
  for (const each of spelled) {
    const choice = CHOICE.exec(each);
    if (!choice || spelled.size > MAX_RANGE) continue;
    spelled.delete(each);
    for (const option of choice[1].split(',')) spelled.add(each.replace(CHOICE, () => option));
  }
  return [...spelled];
}
