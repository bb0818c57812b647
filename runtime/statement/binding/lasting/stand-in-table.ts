import type { TableInfo } from '../../../../ir/catalog.ts';
import { expected } from '../../../../ir/errors.ts';
import type { ValueTable } from '../../../../ir/expressions/expression.ts';
import { contains, intersect, type Range } from '../../../../ir/range.ts';
import type { ColumnEstimates, ColumnFacts } from '../../../../ir/sources/statistics.ts';
import { boundsOf } from '../../../../ir/types.ts';

/** A plan is made anew for a table whose rows have grown or shrunk by this share. */
const MAX_DRIFT = 1 / 4;

/** A range that has been outgrown is given this share of its span as room to grow. */
const HEADROOM = 8n;

/**
 * Takes a changing table's place while a query is planned, and notes each proof that the planner is given. The plan
 * is right for any later state of the table in which those still hold. It is never scanned.
 */
export class StandInTable implements TableInfo {
  readonly name: string;
  readonly columns: TableInfo['columns'];
  readonly keys: TableInfo['keys'];
  /** The state that answers, while there is planning. */
  state: TableInfo | undefined;
  readonly #plannedRows: number;
  readonly #facts = new Map<number, ColumnFacts>();
  readonly #outgrown: ReadonlyMap<number, ColumnFacts>;
  readonly #dictionaries = new Map<number, ValueTable>();
  /** Set once the planner has been told something that holds for this one state alone. */
  #only: TableInfo | undefined;

  /** `former` stood in for an earlier plan of the same query, and so tells which ranges grow. */
  constructor(state: TableInfo, former?: StandInTable) {
    this.name = state.name;
    this.columns = state.columns;
    this.keys = state.keys;
    this.state = state;
    this.#plannedRows = state.rowCount;
    this.#outgrown = former?.columns === state.columns ? former.#facts : new Map();
  }

  /** Whether all that the planner has been told is true of this state. Sums are sized by the bits of the row count. */
  fits(state: TableInfo): boolean {
    if (this.#only) return state === this.#only && this.#holdsFor(state);
    const [rows, planned] = [state.rowCount, this.#plannedRows];
    const isAlike = Math.clz32(rows) === Math.clz32(planned) && Math.abs(rows - planned) <= MAX_DRIFT * planned;
    return isAlike && state.columns === this.columns && state.keys === this.keys && this.#holdsFor(state);
  }

  get rowCount(): number {
    return this.#state.rowCount;
  }

  countRows(): number {
    return this.#exactly(this.#state.rowCount);
  }

  facts(column: number): ColumnFacts {
    const facts = this.#facts.get(column) ?? this.#withHeadroom(column, this.#state.facts(column));
    this.#facts.set(column, facts);
    return facts;
  }

  dictionary(column: number): ValueTable | undefined {
    const dictionary = this.#dictionaries.get(column) ?? this.#state.dictionary(column);
    if (dictionary) this.#dictionaries.set(column, dictionary);
    return dictionary;
  }

  /** Some estimates read rows when they are first asked for, by which time this state may be gone. */
  estimates(column: number): ColumnEstimates {
    const get = (_: ColumnEstimates, field: keyof ColumnEstimates) => this.#state.estimates(column)[field];
    return new Proxy(this.#state.estimates(column), { get });
  }

  readonly summary: TableInfo['summary'] = (...asked) => this.#exactly(this.#state.summary?.(...asked));
  readonly entryList: TableInfo['entryList'] = (column) => this.#exactly(this.#state.entryList?.(column));
  readonly splitByCodes: TableInfo['splitByCodes'] = (column) => this.#exactly(this.#state.splitByCodes?.(column));
  readonly storage: TableInfo['storage'] = (column) => this.#exactly(this.#state.storage(column));
  readonly rowGroups: TableInfo['rowGroups'] = (columns) => this.#exactly(this.#state.rowGroups(columns));

  get #state(): TableInfo {
    return expected(this.state, 'state of a table that is planned for');
  }

  /** A plan that does without an answer is right for any state. */
  #exactly<T>(answer: T): T {
    if (answer !== undefined) this.#only = this.#state;
    return answer;
  }

  #holdsFor(state: TableInfo): boolean {
    for (const [column, facts] of this.#facts) if (!covers(facts, state.facts(column))) return false;
    for (const [column, known] of this.#dictionaries) if (!sameEntries(known, state.dictionary(column))) return false;
    return true;
  }

  #withHeadroom(column: number, facts: ColumnFacts): ColumnFacts {
    const [before, now] = [this.#outgrown.get(column)?.range, facts.range];
    if (!before || !now) return facts;
    const room = (now.max - now.min) / HEADROOM;
    const range: Range = {
      min: now.min < before.min ? now.min - room : now.min,
      max: now.max > before.max ? now.max + room : now.max,
    };
    return { ...facts, range: intersect(range, boundsOf(this.columns[column].type)) };
  }
}

/** Whether some facts promise no more than others do. Each of the rest is a property that is proven, or is not. */
function covers({ hasNulls, range, ...proven }: ColumnFacts, facts: ColumnFacts): boolean {
  return (
    (hasNulls || !facts.hasNulls) &&
    (!facts.range || (range !== undefined && contains(range, facts.range))) &&
    Object.entries(proven).every(([name, holds]) => !holds || holds === Reflect.get(facts, name))
  );
}

const sameEntries = (known: ValueTable, other: ValueTable | undefined): boolean =>
  known === other ||
  (known.values.length === other?.values.length &&
    known.values.every((value, at) => Object.is(value, other.values[at])));
