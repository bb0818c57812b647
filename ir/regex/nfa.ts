import { ASSERT, CONSUME, ENTER, FORK, LEAVE, MARK, MATCH } from './layout.ts';
import { type Assertion, NeedsBacktracking, type RegexNode, type Repeat } from './parse.ts';

/** An operation of `layout.ts`, the number of the next instruction, and two operands. */
export type Instruction = [operation: number, next: number, a: number, b?: number];

/** Counted repeats are written out, so a short pattern may ask for any number. */
const MAX_NODES = 50_000;

/** The even slots, and the odd ones. */
const [STARTS, ENDS] = [0x55555555, 0xaaaaaaaa];

/** The tables that CONSUME and ASSERT look into. A set that is absent holds all characters. */
export interface NfaTables {
  ofSet(set?: number): number;
  ofAssertion(assertion: Assertion): number;
}

function mayBeEmpty(node: RegexNode): boolean {
  if ('parts' in node) return node.parts[node.kind === 'choice' ? 'some' : 'every'](mayBeEmpty);
  if ('body' in node) return (node.kind === 'repeat' && node.min === 0) || mayBeEmpty(node.body);
  return node.kind === 'assertion';
}

/**
 * Thompson's construction, from the last instruction to the first. A search begins at instruction 0. Slots 0 and 1
 * get the bounds of the match, and each further pair those of one of the `captured` groups.
 */
export function nfaOf(root: RegexNode, isAnchored: boolean, captured: readonly number[], tables: NfaTables) {
  const instructions: Instruction[] = [[MATCH, 0, 0]];
  const add = (...instruction: Instruction): number => instructions.push(instruction) - 1;
  let nodes = 0;

  /** The slots of the groups above `after` and up to `last`, as bits. */
  const slotsOf = (after: number, last: number): number =>
    captured.reduce((slots, group, at) => (group > after && group <= last ? slots | (12 << (2 * at)) : slots), 0);

  const marking = (set: number, clear: number, next: number): number =>
    set | clear ? add(MARK, next, set, clear) : next;

  function emit(node: RegexNode, next: number): number {
    if (++nodes > MAX_NODES) throw new NeedsBacktracking();
    switch (node.kind) {
      case 'set':
        return add(CONSUME, next, tables.ofSet(node.set), node.set);
      case 'assertion':
        return add(ASSERT, next, tables.ofAssertion(node));
      case 'sequence':
        return node.parts.reduceRight((rest, part) => emit(part, rest), next);
      case 'choice':
        return node.parts.map((part) => emit(part, next)).reduceRight((others, first) => add(FORK, first, others));
      case 'group': {
        const slots = slotsOf(node.group - 1, node.group);
        return marking(slots & STARTS, 0, emit(node.body, marking(slots & ENDS, 0, next)));
      }
      case 'repeat':
        return repeat(node, next);
    }
  }

  /** As in JavaScript, each round forgets the groups of the last, and a round that is not required must consume. */
  function repeat({ body, min, max, isGreedy, groups }: Repeat, exit: number): number {
    const round = (next: number) => marking(0, slotsOf(...groups), emit(body, next));
    const isGuarded = mayBeEmpty(body);
    const optional = (next: number) => (isGuarded ? add(ENTER, round(add(LEAVE, next, 0)), 0) : round(next));
    const fork = (into: number): Instruction => (isGreedy ? [FORK, into, exit] : [FORK, exit, into]);
    let [first, required] = [exit, min];
    if (max === Infinity) {
      first = add(FORK, 0, 0);
      const loop = optional(first);
      instructions[first] = fork(loop);
      if (min > 0 && !isGuarded) [first, required] = [loop, min - 1];
    } else for (let left = max - min; left > 0; left--) first = add(...fork(optional(first)));
    for (; required > 0; required--) first = round(first);
    return first;
  }

  const whole = 3 | slotsOf(-1, 0);
  const attempt = add(MARK, emit(root, add(MARK, add(MATCH, 0, 0), whole & ENDS)), whole & STARTS, -1);
  instructions[0] = isAnchored ? instructions[attempt] : [FORK, attempt, add(CONSUME, 0, tables.ofSet())];
  return { instructions, attempt };
}
