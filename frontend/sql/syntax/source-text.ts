import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import { maskUrls } from '../../../ir/urls.ts';
import { isKeyword, nameOf, type Token, tokensOf } from './tokens.ts';

/** A node of the syntax tree. The parser leaves out the location of some, and gives -1 for those that it made up. */
export interface Located {
  readonly location?: number;
}

const DEFINING_VERBS = /^(?:CREATE|ALTER|DROP)$/i;
const MODIFIERS = /^(?:UNIQUE|MATERIALIZED|OR|REPLACE|TEMP|TEMPORARY|FOREIGN)$/i;

const spells = (token: Token, name: string): boolean => foldName(nameOf(token) ?? '') === foldName(name);

const endsSelectList = (token: Token, previous: Token | undefined): boolean =>
  isKeyword(token, 'FROM')
    ? !isKeyword(previous, 'DISTINCT')
    : isKeyword(token, 'SELECT') &&
      ['UNION', 'ALL', 'DISTINCT', 'INTERSECT', 'EXCEPT'].some((word) => isKeyword(previous, word));

const lastLocationIn = (tree: object): number =>
  Object.entries(tree).reduce(
    (last, [key, part]) =>
      Math.max(last, key === 'location' ? part : typeof part === 'object' ? lastLocationIn(part) : 0),
    0,
  );

/** A statement as it was written: where its nodes stand, and how it spells the names that the parser has folded. */
export class SourceText {
  #mayChooseColumns: boolean | undefined;

  constructor(
    readonly sql: string,
    private readonly input: { indexOfLocation(location: number): number },
    private readonly offset: number | undefined,
  ) {}

  /** The error, pointing at the node unless it already points somewhere. It may quote a URL, but not its secrets. */
  located(error: unknown, { location = -1 }: Located): unknown {
    if (!(error instanceof SinterError) || error.position !== undefined) return error;
    if (location < 0 || this.offset === undefined) return error;
    return new SinterError(error.code, maskUrls(error.message), {
      position: this.offset + this.input.indexOfLocation(location),
    });
  }

  /** Whether the statement may have `COLUMNS` or `#2`. Most need not be searched for them. */
  get mayChooseColumns(): boolean {
    this.#mayChooseColumns ??= /COLUMNS|#/i.test(this.sql);
    return this.#mayChooseColumns;
  }

  /** Whether the text is the caller's, and not from the catalog. */
  get isCallers(): boolean {
    return this.offset !== undefined;
  }

  /** The same text for nodes that are not from it, whose errors must point nowhere. */
  withoutPlaces(): SourceText {
    return new SourceText(this.sql, this.input, undefined);
  }

  /** Does some work, whose errors point at the node. */
  at<T>(node: Located, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.located(error, node);
    }
  }

  /** The spelling of a name where it first appears, from the node onward. */
  spelling(name: string, node: Located): string {
    for (const token of this.#tokensFrom(node)) {
      if (spells(token, name)) return nameOf(token) ?? name;
      // The key in a struct is a string.
      if (token.ordinal === 0 && token.text[0] === "'") break;
    }
    return name;
  }

  /** The same for a name that follows a dot. */
  memberSpelling(name: string, node: Located): string {
    let previous: Token | undefined;
    for (const token of this.#tokensFrom(node)) {
      if (previous?.text === '.' && spells(token, name)) return nameOf(token) ?? name;
      previous = token;
    }
    return name;
  }

  /** What the names that follow a keyword were before the parser cut them to `name`, from the node onward. */
  uncut(name: string, keyword: string, node: Located): string[] {
    const tokens = [...this.#tokensFrom(node)];
    const names = tokens.flatMap((token, i) => (isKeyword(tokens[i - 1], keyword) && nameOf(token)) || []);
    return names.filter((whole) => whole.startsWith(name));
  }

  /** The spelling of the name that ends an item of a list, or that follows `keyword`. */
  aliasSpelling(name: string, item: Located, keyword = 'AS'): string {
    let [spelling, previous]: [string, Token | undefined] = [name, undefined];
    for (const token of this.#tokensFrom(item)) {
      if (token.depth > 0) continue;
      if (token.depth < 0 || token.text === ',' || endsSelectList(token, previous)) break;
      // An alias that comes first ends in a colon.
      if (token.text === ':' && token.ordinal === 1) break;
      if (spells(token, name)) {
        spelling = nameOf(token) ?? name;
        if (isKeyword(previous, keyword)) break;
      }
      previous = token;
    }
    return spelling;
  }

  /** The spellings of the names in `owner (name, …)`, for which the tree has no locations. */
  listSpelling(owner: string, names: readonly string[]): readonly string[] {
    if (names.length === 0) return names;
    let found: Token[] = [];
    for (const token of tokensOf(this.sql)) {
      // The owner and the names take turns with punctuation.
      const fits =
        found.length % 2 === 1 ? '(,'.includes(token.text) : spells(token, names[found.length / 2 - 1] ?? owner);
      if (fits) found.push(token);
      else found = spells(token, owner) ? [token] : [];
      if (found.length > 2 * names.length) return names.map((name, i) => nameOf(found[2 * i + 2]) ?? name);
    }
    return names;
  }

  /** The text from the first `keyword` in a node to the end of its list item, or to the node `next`. */
  textAfter(keyword: string, node: Located, next?: Located): string {
    return this.#textAfter(keyword, this.indexOf(node), next ? this.indexOf(next) : Infinity);
  }

  /** The same for the last `keyword` before an expression. */
  textAround(keyword: string, expression: object): string {
    const inside = this.indexOf({ location: lastLocationIn(expression) });
    const last = [...tokensOf(this.sql)].findLast((token) => token.start < inside && isKeyword(token, keyword));
    return this.#textAfter(keyword, last?.start ?? 0, Infinity);
  }

  /** The items in the first parentheses from a node onward. */
  listAfter(node: Located): string[] {
    const items: Token[][] = [];
    for (const token of this.#tokensFrom(node)) {
      if (token.depth === 0 && token.text === ')') break;
      if (token.depth === 0 ? token.text === '(' : token.depth === 1 && token.text === ',') items.push([]);
      else items.at(-1)?.push(token);
    }
    // The list may end in a comma.
    if (items.at(-1)?.length === 0) items.pop();
    return items.map((tokens) => this.sql.slice(tokens[0].start, tokens.at(-1)?.end));
  }

  #textAfter(keyword: string, from: number, limit: number): string {
    let [start, end] = [-1, -1];
    for (const token of tokensOf(this.sql, from)) {
      if (token.start >= limit || token.depth < 0 || (token.depth === 0 && token.text === ',')) break;
      if (start < 0 && isKeyword(token, keyword)) start = token.end;
      end = token.end;
    }
    return this.sql.slice(start, end).trim();
  }

  /** All that follows the statement's first AS. */
  definition(): string {
    for (const token of tokensOf(this.sql)) if (isKeyword(token, 'AS')) return this.sql.slice(token.end).trim();
    return '';
  }

  /** Whether the statement's first words are these. */
  beginsWith(words: string): boolean {
    const tokens = tokensOf(this.sql);
    return words.split(' ').every((word) => isKeyword(tokens.next().value, word));
  }

  /** The words that say what kind of statement this is, as in CREATE UNIQUE INDEX. */
  command(): string {
    const words: string[] = [];
    for (const { text } of tokensOf(this.sql)) {
      if (!/^\w+$/.test(text)) break;
      words.push(text.toUpperCase());
      if (!(words.length === 1 ? DEFINING_VERBS : MODIFIERS).test(text)) break;
    }
    return words.join(' ') || 'this statement';
  }

  indexOf({ location = 0 }: Located): number {
    return location > 0 ? this.input.indexOfLocation(location) : 0;
  }

  #tokensFrom(node: Located): Iterable<Token> {
    return tokensOf(this.sql, this.indexOf(node));
  }
}
