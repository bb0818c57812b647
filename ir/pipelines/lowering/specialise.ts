import { expected } from '../../errors.ts';
import { lookup } from '../../expressions/build.ts';
import { sameNode } from '../../expressions/equality.ts';
import type { Column, Expr } from '../../expressions/expression.ts';
import { untraced } from '../../expressions/parameter-trace.ts';
import { simplify, simplifyNode } from '../../expressions/simplify.ts';
import { isVolatile, mapArgs, memoised } from '../../expressions/traverse.ts';
import { indexesInSorted } from '../../scalar.ts';
import { INTEGER } from '../../types.ts';
import { choiceOfCodes } from './codes/common-dictionary.ts';
import { entriesOf } from './codes/dictionaries.ts';
import { predicateOnCodes, type Translate } from './codes/dictionary-predicates.ts';
import { withCodedResults } from './codes/number-codes.ts';
import { ScannedForms } from './codes/scanned-forms.ts';
import { withFixedPattern } from './fixed-patterns.ts';
import { ROWS_PER_ENTRY } from './tabulation/function-cost.ts';
import { tabulate, tabulateKey } from './tabulation/tabulate.ts';

/** Where an expression is evaluated: what stands for each column, and on how many rows at most. */
interface EvaluationContext {
  readonly bindings: ReadonlyMap<Column, Expr>;
  readonly maxRows: number;
}

/** Fits a plan's expressions to the data: to codes in place of text, and to what the statistics prove. */
export class Specialiser {
  readonly forms = new ScannedForms();
  private readonly usesCodes: boolean;
  private madeTable = false;
  /** Nodes by their column, their value or their last operand, which tells `x = 1` from `x = 2`. */
  private readonly nodes = new Map<unknown, Expr[]>();
  /** Those that share their last operand with many others, as `ELSE NULL` makes them, by their first. */
  private readonly overflow = new Map<unknown, Expr[]>();

  constructor(usesCodes: boolean) {
    this.usesCodes = usesCodes;
  }

  /** Whether anything was worked out ahead for each value that an input can take. All such tables are made here. */
  get hasTabulated(): boolean {
    return this.madeTable;
  }

  readonly translate: Translate = (from, code, to, absent = -1) => {
    if (from === to) return code;
    this.madeTable = true;
    const values = indexesInSorted(entriesOf(to), entriesOf(from)).map((at) => (at < 0 ? absent : at));
    return lookup({ type: INTEGER, first: 0, values, isDictionary: false }, code);
  };

  /** Eliminates common subexpressions: equal ones come out as one object, which the engines evaluate once. */
  specialise(expr: Expr, { bindings, maxRows }: EvaluationContext): Expr {
    const bind: (node: Expr) => Expr = memoised((node) => {
      if (node.kind === 'column') return this.shared(expected(bindings.get(node.column), node.column.name));
      const simple = simplifyNode(withFixedPattern(mapArgs(node, bind)));
      const chosen = this.usesCodes ? choiceOfCodes(simple, maxRows / ROWS_PER_ENTRY, this.translate) : simple;
      return this.shared(simplify(predicateOnCodes(chosen, this.translate)));
    });
    const bound = bind(expr);
    const tabulated = tabulate(bound, maxRows, this.forms);
    this.madeTable ||= tabulated !== bound;
    return this.shared(simplify(tabulated));
  }

  /** For a key of a grouping or a sort, which gains from a code even if it is quick to compute. */
  specialiseKey(expr: Expr, context: EvaluationContext): Expr {
    const key = this.specialise(expr, context);
    const tabulated = tabulateKey(key, this.forms);
    this.madeTable ||= tabulated !== key;
    return tabulated;
  }

  /** A specialised number as an entry of a dictionary, where that is narrower. Anything else stays as it is. */
  coded(value: Expr): Expr {
    if (!this.usesCodes) return value;
    return value.kind === 'column' ? (this.forms.coded(value.column) ?? value) : withCodedResults(value);
  }

  private readonly shared: (expr: Expr) => Expr = memoised((expr) => {
    const node = mapArgs(expr, this.shared);
    if (isVolatile(node)) return node;
    const key =
      node.kind === 'column' ? node.column : node.kind === 'literal' ? untraced(node).value : node.args.at(-1);
    return (
      interned(node, this.nodes, key, CROWDED) ?? interned(node, this.overflow, node.args[0] ?? key, Infinity) ?? node
    );
  });
}

/** A bucket is searched from its start, so a long one would make a long expression take quadratic time. */
const CROWDED = 8;

/** The node's twin under a key, or else the node, if there is room to add it. */
function interned(node: Expr, buckets: Map<unknown, Expr[]>, key: unknown, room: number): Expr | undefined {
  const bucket = buckets.get(key) ?? [];
  const twin = bucket.find((other) => sameNode(node, other) && node.args.every((arg, i) => arg === other.args[i]));
  if (twin || bucket.length >= room) return twin;
  if (bucket.push(node) === 1) buckets.set(key, bucket);
  return node;
}
