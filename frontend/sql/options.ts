import type { DefElem, Node } from 'libpg-query';
import { foldName } from '../../../ir/catalog.ts';
import { invalidArgument } from '../../../ir/functions/operation.ts';
import type { Context } from '../context.ts';
import { bodyOf, present } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';

const FLAGS = { true: true, on: true, 1: true, false: false, off: false, 0: false };

/** The options in parentheses of a statement such as COPY. Those that it does not know are refused. */
export class Options<Name extends string> {
  readonly #given = new Map<string, DefElem>();

  constructor(
    statement: string,
    list: readonly Node[] | undefined,
    known: readonly Name[],
    private readonly context: Context,
  ) {
    for (const option of (list ?? []).map((node) => bodyOf('DefElem', node))) {
      const name = foldName(present(option.defname));
      context.text.at(option, () => {
        if (!known.some((other) => other === name)) throw unsupported(`the ${statement} option ${name.toUpperCase()}`);
        if (this.#given.has(name)) throw invalidQuery(`the option ${name.toUpperCase()} is given twice`);
      });
      this.#given.set(name, option);
    }
  }

  /** An option's value as text. One that has none is switched on. */
  text(name: Name): string | undefined {
    const option = this.#given.get(name);
    if (!option?.arg) return option && 'true';
    if ('Boolean' in option.arg) return String(option.arg.Boolean.boolval ?? false);
    if ('Integer' in option.arg) return String(option.arg.Integer.ival ?? 0);
    return bodyOf('String', option.arg).sval ?? '';
  }

  /** The meaning of an option that takes one of a few words. */
  choice<T>(name: Name, meanings: Readonly<Record<string, T>>): T | undefined {
    const word = this.text(name)?.toLowerCase();
    if (word === undefined || Object.hasOwn(meanings, word)) return word === undefined ? undefined : meanings[word];
    throw this.#invalid(name, `one of ${Object.keys(meanings).join(', ')}`);
  }

  flag(name: Name): boolean {
    return this.choice(name, FLAGS) ?? false;
  }

  /** The error for a value that an option cannot take. */
  #invalid(name: Name, expectation: string): unknown {
    const error = invalidArgument(`the option ${name.toUpperCase()} must be ${expectation}, not "${this.text(name)}"`);
    return this.context.text.located(error, this.#given.get(name) ?? {});
  }
}
