import type { Aliased } from '../extensions.ts';
import { nameOf } from '../tokens.ts';
import type { Parsed } from './carriers.ts';
import { endsOperand, isName } from './operands.ts';
import { malformed } from './rule.ts';
import { indexOf, is, labelOf, type Tree, type Trees } from './token-tree.ts';

/** Reads the parts of a form that has a small grammar of its own. */
export class Reader {
  constructor(
    readonly trees: Trees = [],
    public at = 0,
  ) {}

  get next(): Tree | undefined {
    return this.trees[this.at];
  }

  /** The next tree, if it has one of these keys. */
  take(keys: string): Tree | undefined {
    return is(this.next, keys) ? this.trees[this.at++] : undefined;
  }

  /** Whether these words come next. If so, it passes over them. */
  skips(...words: string[]): boolean {
    const areNext = words.every((word, i) => is(this.trees[this.at + i], word));
    if (areNext) this.at += words.length;
    return areNext;
  }

  /** The next tree, whatever it is. */
  any(wanted: string): Tree {
    return this.next ? this.trees[this.at++] : this.fail(wanted);
  }

  expect(keys: string): Tree {
    return this.take(keys) ?? this.fail(keys.replaceAll(' ', ' or '));
  }

  /** The trees before the first of these keys, or all the rest. */
  until(keys: string): Trees {
    const from = this.at;
    this.at = indexOf(this.trees, keys, from);
    return this.trees.slice(from, this.at);
  }

  name(): string {
    const name = (this.next && nameOf(this.next)) || this.fail('a name');
    this.at++;
    return name;
  }

  /** A name, which may be written as a string. */
  label(): string {
    const label = labelOf(this.next) ?? this.fail('a name');
    this.at++;
    return label;
  }

  finish(): void {
    if (this.next) this.fail('nothing more');
  }

  fail(wanted: string): never {
    throw malformed(this.next, wanted);
  }
}

/** Parts `expression [AS] name`. Without AS, a name has to follow parentheses or a constant. */
export function aliasedIn(item: Trees, parsed: Parsed): Aliased {
  const last = item.length - 1;
  const hasAs = is(item[last - 1], 'AS');
  const isBare =
    isName(item[last]) && endsOperand(item, last - 1) && !isName(item[last - 1]) && !is(item[0], 'INTERVAL');
  if (!hasAs && !isBare) return { node: parsed(item) };
  return { node: parsed(item.slice(0, hasAs ? -2 : -1)), name: labelOf(item[last]) ?? item[last].text };
}
