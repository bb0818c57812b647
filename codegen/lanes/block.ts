import { internalError } from '../../ir/errors.ts';
import { domainOf } from '../../ir/expressions/domain.ts';
import type { Call, ComparisonOperator, Expr, InSet } from '../../ir/expressions/expression.ts';
import { ADD, CONVERT, MULTIPLY } from '../../ir/expressions/primitives/exact.ts';
import { isConstant } from '../../ir/expressions/traverse.ts';
import { contains, spanning } from '../../ir/range.ts';
import { familyOf } from '../../ir/types.ts';
import { emitConstant } from '../expressions/constants.ts';
import type { Kernel } from '../kernel.ts';
import { asFloat, asInt } from '../values/native.ts';
import { allOf, anyOf, type I32, i32 } from '../wasm/int.ts';
import { bitsOf, type Vec } from '../wasm/vec.ts';
import type { BlockColumns } from './columns.ts';
import { type ExactShape, Lanes, shapeFor } from './lanes.ts';

const ALL_ROWS = 0xffff;

const narrowestFor = (expr: Expr): ExactShape =>
  familyOf(expr.type) === 'float' ? 64 : shapeFor(domainOf(expr).range);

/**
 * Sixteen rows at once: the SIMD counterpart of a `Scope`. Each value is computed in the narrowest lanes that its
 * domain allows. NULLs and truth values are bit masks, on which logic is one scalar instruction.
 */
export class LaneBlock {
  private readonly kernel: Kernel;
  private readonly columns: BlockColumns;
  readonly first: I32;
  private readonly computed = new Map<Expr, Lanes>();

  constructor(kernel: Kernel, columns: BlockColumns, first: I32) {
    this.kernel = kernel;
    this.columns = columns;
    this.first = first;
  }

  /** The values, in lanes of at least `bits`. Under a NULL lies anything. */
  values(expr: Expr, bits = 16): Lanes {
    const { code } = this.kernel;
    const lanes = this.computed.get(expr) ?? this.compute(expr);
    this.computed.set(expr, lanes);
    return isConstant(expr) && bitsOf(lanes.shape) < bits ? this.compute(expr, bits) : lanes.widened(code, bits);
  }

  /** A bit for each row where the value is not NULL; absent if it never is. */
  present(expr: Expr): I32 | undefined {
    if (!domainOf(expr).nullable) return undefined;
    if (expr.kind === 'column') return this.columns.present(expr.column, this.first);
    if (expr.kind === 'literal') return i32(0);
    if (expr.kind !== 'case') return allOf(expr.args.map((arg) => this.present(arg)));
    const presence = (value: Expr) => this.present(value) ?? i32(ALL_ROWS);
    return this.choose(expr, presence, (when, a, b) => a.and(when).or(b.and(when.xor(ALL_ROWS))));
  }

  /** A bit for each row where the condition has this truth value. Where it is NULL, it has neither. */
  test(condition: Expr, truth = true): I32 {
    const { args } = condition;
    const having = (bits: I32, wanted: boolean) => (wanted ? bits : bits.xor(ALL_ROWS));
    if (condition.kind === 'not') return this.test(args[0], !truth);
    if (condition.kind === 'isNull') return having(this.present(args[0]) ?? i32(ALL_ROWS), !truth);
    if (condition.kind === 'and' || condition.kind === 'or') {
      const terms = args.map((arg) => this.test(arg, truth));
      return (condition.kind === 'and') === truth ? allOf(terms) : (anyOf(terms) ?? i32(0));
    }
    const [bits, meaning] = this.outcome(condition);
    return allOf([having(bits, meaning === truth), this.present(condition)]);
  }

  /** Bits for a condition without logic, and the truth value that a set bit stands for. */
  private outcome(condition: Expr): [I32, boolean] {
    if (condition.kind === 'in') return [this.among(condition), true];
    if (condition.kind === 'compare') return compareLanes(condition.operator, ...this.aligned(condition.args, 16));
    const zero = this.kernel.code.lanes(16, [0]);
    return [
      this.values(condition)
        .map((vector) => vector.eq(zero))
        .bits(),
      false,
    ];
  }

  private among({ args: [operand], values }: InSet): I32 {
    const lanes = this.values(operand);
    const possible = values.map(BigInt).filter((value) => contains(domainOf(operand).range, spanning(value)));
    if (possible.length === 0) return i32(0);
    const constants = possible.map((value) => this.kernel.code.lanes(bitsOf(lanes.shape), [value]));
    return lanes.map((vector) => constants.map((each) => vector.eq(each)).reduce((any, each) => any.or(each))).bits();
  }

  private aligned([left, right]: readonly Expr[], atLeast: number): [Lanes, Lanes] {
    const bits = Math.max(atLeast, bitsOf(this.values(left).shape), bitsOf(this.values(right).shape));
    return [this.values(left, bits), this.values(right, bits)];
  }

  private compute(expr: Expr, bits: number = narrowestFor(expr)): Lanes {
    const { kernel } = this;
    const shape = bits as ExactShape;
    switch (expr.kind) {
      case 'literal':
      case 'parameter': {
        const { native } = emitConstant(expr, kernel);
        const isFloat = familyOf(expr.type) === 'float';
        return Lanes.splat(kernel, 'constant', isFloat ? 'f64' : shape, isFloat ? asFloat(native) : asInt(native));
      }
      case 'column':
        return this.columns.lanes(expr.column, this.first, shape);
      case 'call':
        return this.arithmetic(expr, shape).pinned(kernel.code, expr.operation.name);
      case 'case':
        return this.cases(expr, shape).pinned(kernel.code, 'case');
      default:
        throw internalError(`no SIMD code for ${expr.kind}`);
    }
  }

  private arithmetic({ operation, args }: Call, shape: ExactShape): Lanes {
    if (operation === CONVERT) return this.values(args[0], shape);
    const [a, b] = this.aligned(args, operation === MULTIPLY ? shape / 2 : shape);
    if (bitsOf(a.shape) < shape)
      return new Lanes(a.vectors.flatMap((vector, at) => vector.widenedProduct(b.vectors[at])));
    return a.zip(b, (x, y) => (operation === ADD ? x.add(y) : operation === MULTIPLY ? x.mul(y) : x.sub(y)));
  }

  private cases(expr: Expr, atLeast: ExactShape): Lanes {
    const { code } = this.kernel;
    const results = expr.args.filter((_, at) => at % 2 === 1 || at === expr.args.length - 1);
    const bits = Math.max(atLeast, ...results.map((result) => bitsOf(this.values(result).shape))) as ExactShape;
    return this.choose(
      expr,
      (result) => this.values(result, bits),
      (when, a, b) =>
        new Lanes(
          Lanes.fromBits(code, when, bits).vectors.map((mask, at) => mask.choose(a.vectors[at], b.vectors[at])),
        ),
    );
  }

  /** Folds the branches of a CASE, from the last to the first. */
  private choose<T>({ args }: Expr, of: (result: Expr) => T, pick: (when: I32, chosen: T, rest: T) => T): T {
    let rest = of(args[args.length - 1]);
    for (let at = args.length - 3; at >= 0; at -= 2)
      rest = pick(this.kernel.code.let('when', this.test(args[at])), of(args[at + 1]), rest);
    return rest;
  }
}

/** As for single values, NaN equals itself and exceeds every number. */
function compareLanes(operator: ComparisonOperator, left: Lanes, right: Lanes): [I32, boolean] {
  const isFloat = left.shape === 'f64';
  const unequal = (a: Vec, b: Vec) => a.eq(a).or(b.eq(b)).andNot(a.eq(b));
  const less = (a: Vec, b: Vec) => (isFloat ? a.eq(a).andNot(b.le(a)) : a.lt(b));
  if (operator === '=' || operator === '<>') {
    return isFloat
      ? [left.zip(right, unequal).bits(), operator === '<>']
      : [left.zip(right, (a, b) => a.eq(b)).bits(), operator === '='];
  }
  const [a, b] = operator === '<' || operator === '>=' ? [left, right] : [right, left];
  return [a.zip(b, less).bits(), operator === '<' || operator === '>'];
}
