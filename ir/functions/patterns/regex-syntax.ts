import { invalidArgument, SinterError } from '../../errors.ts';
import { excerpt } from '../../types/invalid.ts';
import { latestOf } from '../operation.ts';
import { DUCKDB, POSTGRES, type RegexDialect, type RegexMode, WORD_END, WORD_START } from './regex-dialects.ts';

// PostgreSQL's and DuckDB's regular expressions, rewritten as JavaScript's.

/** A text as it stands for itself anywhere in a JavaScript pattern. */
export const verbatim = (text: string): string =>
  text.replace(/[^a-zA-Z]/gu, (character) => `\\u{${character.codePointAt(0)?.toString(16)}}`);

const unsupported = (what: string): SinterError =>
  new SinterError('UNSUPPORTED', `the regular expression ${what} is not supported`);

/** What may stand between brackets: some members, or all characters but those. */
interface CharacterSet {
  readonly members: string;
  readonly isComplement?: boolean;
}

const bracketed = ({ members, isComplement }: CharacterSet): string => `[${isComplement ? '^' : ''}${members}]`;

/** Reads a pattern from left to right. What it finds wrong is a `SyntaxError`, as is what JavaScript finds later. */
class Translation {
  #at = 0;
  #groups = 0;
  /** For each open parenthesis, whether it looks ahead or behind. */
  readonly #open: boolean[] = [];

  constructor(
    private readonly pattern: string,
    private readonly dialect: RegexDialect,
    private readonly mode: RegexMode,
  ) {}

  source(): string {
    let source = '';
    while (this.#at < this.pattern.length) source += this.#element();
    return source;
  }

  #take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.#at;
    const match = token.exec(this.pattern);
    if (match) this.#at = token.lastIndex;
    return match;
  }

  #character(otherwise: string): string {
    const match = this.#take(/./suy);
    if (!match) throw new SyntaxError(otherwise);
    return match[0];
  }

  #element(): string {
    const { dotStops, anchorsLines, isExpanded } = this.mode;
    if (this.#take(/\(\?#[^)]*\)?/y) || (isExpanded && this.#take(/\s+|#[^\n]*/y))) return '';
    const border = this.#take(/\[\[:([<>]):\]\]/y);
    if (border) return border[1] === '<' ? WORD_START : WORD_END;
    const count = this.#take(isExpanded ? /\{\s*\d[\d\s,]*\}?/y : this.dialect.count);
    if (count) return count[0].replace(/\s/g, '');
    const character = this.#character('it ends too early');
    switch (character) {
      case '\\':
        return this.#escape();
      case '[':
        return this.#brackets();
      case '(':
        return this.#group();
      case ')':
        this.#open.pop();
        return character;
      case '.':
        return dotStops ? '[^\\n]' : character;
      case '^':
        return anchorsLines ? '(?<=^|\\n)' : character;
      case '$':
        return anchorsLines ? '(?=\\n|$)' : character;
      default:
        return '|*+?'.includes(character) ? character : verbatim(character);
    }
  }

  /** Parentheses within a lookaround do not capture. */
  #group(): string {
    const flags = this.#take(/\?[a-zU-]+[:)]/y);
    if (flags) throw unsupported(`group (${flags[0]}, which sets flags for a part of it,`);
    const [kind = ''] = this.#take(/\?(?::|<?[=!]|P?<\w+>)/y) ?? [];
    const captures = (kind === '' || kind.endsWith('>')) && !this.#open.includes(true);
    this.#open.push(/[=!]/.test(kind));
    if (captures) this.#groups++;
    return captures ? '(' : `(${kind || '?:'}`;
  }

  #escape(): string {
    const name = this.#escapeName();
    const isReference = /^[1-9]/.test(name) && (name.length === 1 || Number(name) <= this.#groups);
    if (isReference) return `(?:\\${name})`;
    if (name.startsWith('Q') && name.length > 1) return verbatim(name.slice(1).replace(/\\E$/, ''));
    return this.dialect.positions[name] ?? bracketed(this.#escapedSet(name));
  }

  #escapeName(): string {
    return this.#take(this.dialect.longEscape)?.[0] ?? this.#character('it ends with a backslash');
  }

  #escapedSet(name: string): CharacterSet {
    const members = this.dialect.shorthands[name.toLowerCase()];
    if (members) return { members, isComplement: name < 'a' };
    if (!/^p./i.test(name)) return { members: verbatim(this.#escapedCharacter(name)) };
    const property = name.slice(1).replace(/[{}]/g, '');
    return { members: `\\${name[0]}{${property.length > 2 && property !== 'Any' ? 'Script=' : ''}${property}}` };
  }

  #escapedCharacter(name: string): string {
    if (/^[^a-zA-Z\d]/.test(name)) return name;
    if (/^c./s.test(name)) return String.fromCodePoint(Number(name.codePointAt(1)) & 0x1f);
    const [octal] = /^(?:[0-3][0-7]{2}|[0-7]{2}|0)/.exec(name) ?? [];
    if (octal) {
      this.#at -= name.length - octal.length;
      return String.fromCodePoint(Number.parseInt(octal, 8));
    }
    const code = /^[xuU]./.test(name) ? Number.parseInt(name.replace(/^.\{?/, ''), 16) : Number.NaN;
    const character = code <= 0x10ffff ? String.fromCodePoint(code) : this.dialect.characters[name];
    if (character === undefined) throw new SyntaxError(`invalid escape \\${name}`);
    return character;
  }

  #brackets(): string {
    const isNegated = this.#take(/\^/y) !== null;
    let members = isNegated && this.mode.negationStops ? '\\n' : '';
    const complements: string[] = [];
    do {
      const set = this.#member();
      if (this.#take(/-(?!\])/y)) members += this.#range(set);
      else if (set.isComplement) complements.push(bracketed(set));
      else members += set.members;
    } while (!this.#take(/\]/y));
    if (complements.length === 0) return bracketed({ members, isComplement: isNegated });
    return `(?:(?${isNegated ? '!' : '='}[${members}]|${complements.join('|')}).)`;
  }

  /** After a class, DuckDB takes the hyphen for itself. */
  #range(first: CharacterSet): string {
    const isCharacter = ({ members }: CharacterSet): boolean => /^(?:.|\\u\{\w+\})$/.test(members);
    if (this.dialect === DUCKDB && !isCharacter(first) && !first.isComplement) return `${first.members}\\-`;
    const last = this.#member();
    if (!isCharacter(first) || !isCharacter(last)) throw new SyntaxError('invalid character range');
    return `${first.members}-${last.members}`;
  }

  #member(): CharacterSet {
    const named = this.#take(/\[:(\^?)(.*?):\]/sy);
    if (named) {
      const members = this.dialect.classes.get(named[2]);
      if (members === undefined) throw invalidArgument(`a regular expression has no character class ${named[0]}`);
      return { members, isComplement: named[1] !== '' };
    }
    const element = this.dialect === POSTGRES && this.#take(/\[([.=])(.+?)\1\]/sy);
    if (element && [...element[2]].length > 1) throw unsupported(`collating element ${element[0]}`);
    if (element) return { members: verbatim(element[2]) };
    const character = this.#character('a bracket is not closed');
    return character === '\\' ? this.#escapedSet(this.#escapeName()) : { members: verbatim(character) };
  }
}

function withFlags(mode: RegexMode, flags: string, meanings: RegexDialect['flags']): RegexMode {
  const result = { ...mode };
  for (const flag of flags) {
    if (!meanings[flag]) throw unsupported(`flag "${flag}"`);
    Object.assign(result, meanings[flag]);
  }
  return result;
}

/** A pattern may begin with flags of its own. `***=` is the flag `q`. */
const PREFIX = /^(?:\*\*\*(=)|(?:\*\*\*:)?(?:\(\?([a-zA-Z]+)\))?)/;

function compile(pattern: string, flags: string, dialect: RegexDialect): RegExp {
  const given = withFlags(dialect.mode, flags, dialect.options ?? dialect.flags);
  const [prefix = '', quotes, embedded = ''] = (given.isLiteral ? null : PREFIX.exec(pattern)) ?? [];
  const mode = withFlags(given, quotes ? 'q' : embedded, dialect.flags);
  const body = pattern.slice(prefix.length);
  try {
    const source = mode.isLiteral ? verbatim(body) : new Translation(body, dialect, mode).source();
    return new RegExp(source, mode.ignoresCase ? 'gisu' : 'gsu');
  } catch (error) {
    if (error instanceof SinterError) throw error;
    const reason = String(error).split(': ').at(-1);
    const sentence = reason?.replace(/^./, (first) => first.toLowerCase());
    throw invalidArgument(`${excerpt(pattern)} is not a valid regular expression: ${sentence}`);
  }
}

/** Compiles a pattern under PostgreSQL's flags. The result is global, so set `lastIndex` before `exec`. */
export const compileRegex = latestOf((pattern, flags) => compile(pattern, flags, POSTGRES));

/** The same for a function that only DuckDB has. */
export const compileDuckDbRegex = latestOf((pattern, flags) => compile(pattern, flags, DUCKDB));

/** The same, to match a whole text. */
export const compileDuckDbFullRegex = latestOf((pattern, flags) => {
  const regex = compileDuckDbRegex(pattern, flags);
  return new RegExp(`^(?:${regex.source})$`, regex.flags);
});
