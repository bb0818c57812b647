import type { CatalogInfo, TableInfo } from '../../../../ir/catalog.ts';
import { expected } from '../../../../ir/errors.ts';
import { isNested } from '../../../../ir/types.ts';
import { Table } from '../../../../storage/internal/table.ts';
import { StandInTable } from './stand-in-table.ts';

/** The table that each stand-in is for, in one snapshot. */
export type TableStates = ReadonlyMap<StandInTable, TableInfo>;

/** Takes the catalog's place while a query is planned. It gives stand-ins for tables, and notes all its other answers. */
export class StandInCatalog {
  readonly info: CatalogInfo;
  readonly #tables = new Map<string, StandInTable>();
  readonly #former: ReadonlyMap<string, StandInTable>;
  /** For each question, whether a catalog gives the same answer. */
  readonly #answers = new Map<string, (catalog: CatalogInfo) => boolean>();
  #catalog: CatalogInfo | undefined;

  constructor(model: CatalogInfo, former?: StandInCatalog) {
    this.#former = former ? former.#tables : new Map();
    this.info = new Proxy(model, {
      get: (_, member: keyof CatalogInfo) => {
        if (member === 'table') return (name: string) => this.#table(name);
        if (typeof model[member] !== 'function') return this.#ask(member, (catalog) => catalog[member]);
        return (...args: unknown[]) =>
          this.#ask(`${member} ${JSON.stringify(args)}`, (catalog) =>
            Reflect.apply(Reflect.get(catalog, member) as () => unknown, catalog, args),
          );
      },
    });
  }

  /** The tables of a catalog that the stand-ins are for, unless a plan could be wrong for it. */
  statesIn(catalog: CatalogInfo): TableStates | undefined {
    for (const holds of this.#answers.values()) if (!holds(catalog)) return undefined;
    const states = new Map<StandInTable, TableInfo>();
    for (const [name, standIn] of this.#tables) {
      const state = catalog.table(name);
      if (!state || !standIn.fits(state)) return undefined;
      states.set(standIn, state);
    }
    return states;
  }

  /** Has a catalog that fits answer from now on, or none. Returns the one that did so far. */
  answerFrom(catalog: CatalogInfo | undefined): CatalogInfo | undefined {
    const before = this.#catalog;
    this.#catalog = catalog;
    for (const [name, standIn] of this.#tables) standIn.state = catalog?.table(name);
    return before;
  }

  #table(name: string): TableInfo | undefined {
    const table = expected(this.#catalog, 'catalog that is planned for').table(name);
    // Nested values are scanned through other sources, which a stand-in does not have.
    if (!(table instanceof Table) || table.columns.some(({ type }) => isNested(type)))
      return this.#ask(`table ${name}`, (catalog) => catalog.table(name));
    const standIn = this.#tables.get(name) ?? new StandInTable(table, this.#former.get(name));
    this.#tables.set(name, standIn);
    return standIn;
  }

  #ask<T>(question: string, answerOf: (catalog: CatalogInfo) => T): T {
    const answer = answerOf(expected(this.#catalog, 'catalog that is planned for'));
    if (!this.#answers.has(question)) this.#answers.set(question, (catalog) => isSame(answer, answerOf(catalog)));
    return answer;
  }
}

const isSame = (a: unknown, b: unknown): boolean =>
  Array.isArray(a) && Array.isArray(b) ? a.length === b.length && a.every((item, at) => item === b[at]) : a === b;
