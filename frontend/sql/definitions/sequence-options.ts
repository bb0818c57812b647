import type { DefElem, Node } from 'libpg-query';
import { invalidArgument } from '../../../ir/errors.ts';
import { isInteger } from '../../../ir/functions/typing/type-classes.ts';
import { parseScalar } from '../../../ir/scalar.ts';
import type { Sequence } from '../../../ir/sequences.ts';
import { BIGINT, boundsOf, type SqlType, typeName } from '../../../ir/types.ts';
import { readType, typeOf } from '../expressions/type-names.ts';
import { bodyIf, bodyOf, present } from '../syntax/nodes.ts';
import { invalidQuery, unsupported } from '../syntax/refusals.ts';

/** The options of a sequence by the parser's names. One such as NO MAXVALUE has no argument. */
export type SequenceOptions = ReadonlyMap<string, DefElem['arg']>;

const KNOWN = ['as', 'increment', 'minvalue', 'maxvalue', 'start', 'restart', 'cache', 'cycle'];

/** Reads a list of options, which may also have the `further` ones. */
export function sequenceOptions(list: readonly Node[] = [], ...further: string[]): SequenceOptions {
  const options = new Map<string, DefElem['arg']>();
  for (const { defname, arg } of list.map((node) => bodyOf('DefElem', node))) {
    const name = present(defname);
    if (![...KNOWN, ...further].includes(name))
      throw unsupported(`the option ${name.toUpperCase().replace('_', ' ')} here`);
    if (options.has(name)) throw invalidQuery(`the option ${name.toUpperCase().replace('_', ' ')} is given twice`);
    options.set(name, arg);
  }
  return options;
}

/** A new sequence, or an `earlier` one with the options applied. CACHE has no effect: no value is ever skipped for it. */
export function sequenceWith(
  name: string,
  options: SequenceOptions,
  earlier?: Sequence,
  columnType?: SqlType,
): Sequence {
  const integer = (option: string): bigint | undefined => {
    const node = options.get(option);
    const text = bodyIf('Float', node)?.fval ?? (node && String(bodyOf('Integer', node).ival ?? 0));
    return text === undefined ? undefined : BigInt(parseScalar(BIGINT, text));
  };
  const written = bodyIf('TypeName', options.get('as'));
  const type = columnType ?? (written ? typeOf(readType(written)) : (earlier?.type ?? BIGINT));
  if (!isInteger(type))
    throw invalidArgument(`a sequence or an identity column has an integer type, not ${typeName(type)}`);
  const increment = integer('increment') ?? earlier?.increment ?? 1n;
  if (increment === 0n) throw invalidArgument('INCREMENT must not be zero');
  if ((integer('cache') ?? 1n) < 1n) throw invalidArgument('CACHE must be at least 1');

  const bounds = boundsOf(type);
  const limit = (side: 'min' | 'max', usual: bigint): bigint => {
    if (!earlier || options.has(`${side}value`)) return integer(`${side}value`) ?? usual;
    return earlier[side] === boundsOf(earlier.type)[side] ? bounds[side] : earlier[side];
  };
  const [min, max] = [limit('min', increment > 0n ? 1n : bounds.min), limit('max', increment > 0n ? bounds.max : -1n)];
  if (min < bounds.min || max > bounds.max) throw invalidArgument(`MINVALUE and MAXVALUE must fit ${typeName(type)}`);
  if (min >= max) throw invalidArgument(`MINVALUE ${min} must be less than MAXVALUE ${max}`);
  const start = integer('start') ?? earlier?.start ?? (increment > 0n ? min : max);
  // A counter of its own lets a rollback undo the change.
  const counter =
    earlier && !options.has('restart')
      ? earlier.counter
      : { last: integer('restart') ?? start, isCalled: false, moves: 0, storedMoves: 0 };
  for (const value of [start, counter.last])
    if (value < min || value > max)
      throw invalidArgument(`the sequence cannot stand at ${value}, outside ${min} to ${max}`);
  const cycles = options.has('cycle')
    ? bodyOf('Boolean', options.get('cycle')).boolval === true
    : earlier?.cycles === true;
  return { name, type, start, increment, min, max, cycles, counter, identity: earlier?.identity ?? {} };
}
