import { call, coalesce, isNull, literal, not, onlyIf } from '../../../expressions/build.ts';
import { domainOf } from '../../../expressions/domain.ts';
import type { Column, Expr, Operation, ValueTable } from '../../../expressions/expression.ts';
import { withoutConversion } from '../../../expressions/simplify.ts';
import { estimateRows, profileOf } from '../../../optimiser/estimates/cardinality.ts';
import { profileOfExpr } from '../../../optimiser/estimates/profile.ts';
import type { Plan, Scan } from '../../../plans/plan.ts';
import { streamedInputs } from '../../../plans/traverse.ts';
import { spanning } from '../../../range.ts';
import { indexInSorted } from '../../../scalar.ts';
import { familyOf, INTEGER } from '../../../types.ts';
import { asCoded, entriesOf } from '../codes/dictionaries.ts';
import { numberDictionary, spanOf } from '../codes/number-codes.ts';
import type { Lowering } from '../stream.ts';
import type { BuildProbeKey } from './keys.ts';
import { CACHED_SPAN } from './layout.ts';

/** A key that both sides of a join give as a position in one dictionary. */
export interface CodedKey {
  /** What the build side stores. */
  readonly code: Expr;
  /** Turns the probe side's key into such a code. */
  align(key: Expr): Expr;
}

interface Sides {
  readonly plan: Plan;
  readonly probePlan: Plan;
  readonly keys: readonly BuildProbeKey[];
}

/** Finding a value in a dictionary is a call of JavaScript, which takes as long as codes save on this many probes. */
const PROBES_PER_SEARCH = 64;

/**
 * Joins on codes if the probe side has them. Text that is coded on both sides meets in the build side's dictionary.
 * Otherwise the build side, which is the smaller, moves into the probe side's, and its keys that are not there become NULL.
 */
export function codedKey(lowering: Lowering, sides: Sides, position: number, built: Expr): CodedKey | undefined {
  const { specialiser, techniques } = lowering;
  if (!techniques.codes || techniques.intermediates === 'plain') return undefined;
  const { probe, nullsMatch } = sides.keys[position];
  const isText = familyOf(built.type) === 'text';
  const probed = isText ? textDictionary(probe, sides.probePlan) : sparseDictionary(probe, built, sides);
  if (!probed) return undefined;
  const into = (target: ValueTable) => (key: Expr) => {
    const bare = withoutConversion(key);
    const coded = (!isText && bare.kind === 'column' && specialiser.forms.coded(bare.column, probed)) || bare;
    const own = asCoded(coded);
    return own ? specialiser.translate(own.dictionary, own.code, target) : positionIn(target, key);
  };
  const own = asCoded(specialiser.coded(built));
  if (own && (isText || own.dictionary === probed)) return { code: own.code, align: into(own.dictionary) };
  if (nullsMatch) return undefined;
  if (own) return { code: specialiser.translate(own.dictionary, own.code, probed, null), align: into(probed) };
  const pays = PROBES_PER_SEARCH * estimateRows(sides.plan) <= estimateRows(sides.probePlan);
  return pays ? { code: call(searchIn(probed), INTEGER, built), align: into(probed) } : undefined;
}

/** For a key that has lost its code on the way. A value that is not in the dictionary matches nothing, not even NULL. */
const positionIn = (dictionary: ValueTable, key: Expr): Expr =>
  onlyIf(not(isNull(key)), coalesce([call(searchIn(dictionary), INTEGER, key), literal(INTEGER, -1)]));

/** Compiled code is cached by the identity of its operations. */
const searches = new WeakMap<ValueTable, Operation>();

function searchIn(dictionary: ValueTable): Operation {
  const search = searches.get(dictionary) ?? {
    name: 'code_of',
    total: true,
    yieldsNull: true,
    range: () => spanning(0n, BigInt(dictionary.values.length - 1)),
    evaluate([value]) {
      const code = value === null ? -1 : indexInSorted(entriesOf(dictionary), value);
      return code < 0 ? null : code;
    },
  };
  searches.set(dictionary, search);
  return search;
}

/** Text that is scanned as a code stays one, through groupings and shared relations too. */
function textDictionary(key: Expr, plan: Plan): ValueTable | undefined {
  const { origin } = profileOfExpr(key, profileOf(plan));
  return origin?.table.dictionary(origin.index);
}

/** Numbers are worth codes only as a join's one key, where they lie too far apart to index its store. */
function sparseDictionary(key: Expr, built: Expr, { keys, probePlan }: Sides): ValueTable | undefined {
  const bare = withoutConversion(key);
  if (keys.length > 1 || bare.kind !== 'column' || spanOf(built.type, domainOf(built).range) <= CACHED_SPAN)
    return undefined;
  const scanned = findScan(bare.column, probePlan);
  return scanned && numberDictionary(scanned.table, scanned.index, () => estimateRows(probePlan));
}

function findScan(wanted: Column, plan: Plan): { table: Scan['table']; index: number } | undefined {
  if (plan.kind === 'scan') {
    const found = plan.columns.find(({ column }) => column === wanted);
    return found && { table: plan.table, index: found.index };
  }
  for (const input of streamedInputs(plan)) {
    const found = findScan(wanted, input);
    if (found) return found;
  }
  return undefined;
}
