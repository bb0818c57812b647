import { foldName } from '../../../ir/catalog.ts';
import { SinterError } from '../../../ir/errors.ts';
import type { Piece } from './desugaring/token-tree.ts';
import { type Token, tokensOf } from './tokens.ts';

/** `?` is also an operator of JSON, as in `tags ? 'a'` and `tags ?| ARRAY[…]`. No parameter is followed by such. */
const JSON_OPERATOR = /\?(?:\s*['$]|[|&]\s*(?:['[$]|ARRAY\b))/iy;

/** Gives each `?` and `$name` the number by which the parser knows it, in the order in which they are written. */
export class ParameterNumbers {
  count = 0;
  /** The folded names, in the order of their numbers, if the parameters have names. */
  readonly names: string[] = [];

  constructor(private readonly sql: string) {}

  /** The statement's tokens, with every parameter as `$n`. */
  *tokens(): Generator<Piece> {
    const styles = new Set<string>();
    let anonymous = 0;
    for (const token of tokensOf(this.sql)) {
      const style = this.#styleOf(token);
      if (!style) {
        yield token;
        continue;
      }
      if (styles.add(style).size > 1) {
        const [first, second] = [...styles].sort();
        throw new SinterError('SYNTAX_ERROR', `a statement cannot mix ${first} with ${second}`);
      }
      const number = style === '?' ? ++anonymous : this.#numberOf(token.text.slice(1));
      this.count = Math.max(this.count, number);
      yield { text: `$${number}`, start: token.start, end: token.end };
    }
  }

  #styleOf({ text, start }: Token): string | undefined {
    if (text === '?') {
      JSON_OPERATOR.lastIndex = start;
      return JSON_OPERATOR.test(this.sql) ? undefined : '?';
    }
    if (text[0] !== '$') return undefined;
    if (/^\$\d{1,9}$/.test(text)) return 'numbered parameters such as $1';
    return /^\$[a-z_]\w*$/i.test(text) ? 'named parameters such as $id' : undefined;
  }

  #numberOf(label: string): number {
    if (/^\d/.test(label)) return Number(label);
    return this.names.indexOf(foldName(label)) + 1 || this.names.push(foldName(label));
  }
}
