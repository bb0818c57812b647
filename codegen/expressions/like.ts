import { SinterError } from '../../ir/errors.ts';
import type { Call } from '../../ir/expressions/expression.ts';
import { LIKE, type PatternPart, parsePattern } from '../../ir/expressions/primitives/text.ts';
import type { Kernel } from '../kernel.ts';
import { asText, type SqlValue, type Text } from '../values/native.ts';
import { constantText } from '../values/text.ts';
import { compareBytes, findBytes, startsCharacter } from '../values/text-routines.ts';
import type { BranchLabel, Variable } from '../wasm/code.ts';
import { type I32, i32 } from '../wasm/int.ts';
import { unlessLacking } from './coded-text.ts';
import type { Scope } from './scope.ts';
import { type CallEmitter, strict } from './strict.ts';

/** What stands between two `%`: exact text, and `undefined` for each `_`. */
type PatternPiece = (Text | undefined)[];

/** The range of text that is still to be matched. */
interface Rest {
  readonly start: Variable<I32>;
  readonly end: Variable<I32>;
}

function constantPattern({ operation, args: [, pattern] }: Call): PatternPart[] | undefined {
  if (operation !== LIKE || pattern.kind !== 'literal' || pattern.value === null) return undefined;
  try {
    return parsePattern(String(pattern.value));
  } catch (error) {
    if (error instanceof SinterError) return undefined;
    throw error;
  }
}

/**
 * Compiles a constant pattern. Its first piece must stand at the start and its last at the end; each one between is
 * taken where it first occurs, which leaves the most room for the others, so nothing is ever tried twice.
 */
export function likeEmitter(like: Call): CallEmitter | undefined {
  const parts = constantPattern(like);
  if (!parts) return undefined;
  const needles = parts.flatMap((part) => (typeof part === 'string' ? [] : [part.text]));
  return (call, scope) => unlessLacking(call.args[0], needles, scope, (inner) => match(call, parts, inner));
}

function match(call: Call, parts: readonly PatternPart[], scope: Scope): SqlValue {
  const { kernel } = scope;
  const { code } = kernel;
  const pieces: PatternPiece[] = [[]];
  for (const part of parts) {
    if (part === 'many') pieces.push([]);
    else pieces[pieces.length - 1].push(part === 'one' ? undefined : constantText(kernel, () => part.text));
  }
  const [first, ...middle] = pieces;
  const last = middle.pop();
  return strict(call, scope, false, ([operand]) => {
    const text = asText(operand);
    const rest = { start: code.variable('start', text.address), end: code.variable('end', text.end) };
    const matches = code.variable('matches', i32(0));
    code.block('like', (mismatch) => {
      takeFromStart(kernel, first, rest, mismatch);
      if (last) takeFromEnd(kernel, last, rest, mismatch);
      else mismatch.jumpIf(rest.start.ne(rest.end));
      for (const piece of middle) search(kernel, piece, rest, mismatch);
      matches.set(i32(1));
    });
    return matches;
  });
}

function takeFromStart(kernel: Kernel, piece: PatternPiece, { start, end }: Rest, mismatch: BranchLabel): void {
  for (const text of piece) {
    mismatch.jumpIf(end.sub(start).ltU(text?.length ?? 1));
    if (text) mismatch.jumpIf(kernel.call(compareBytes, start, text.address, text.length));
    start.set(start.add(text?.length ?? 1));
    if (!text)
      kernel.code.while('in_character', start.ltU(end).and(startsCharacter(start).not()), () =>
        start.set(start.add(1)),
      );
  }
}

function takeFromEnd(kernel: Kernel, piece: PatternPiece, { start, end }: Rest, mismatch: BranchLabel): void {
  for (const text of piece.toReversed()) {
    mismatch.jumpIf(end.sub(start).ltU(text?.length ?? 1));
    end.set(end.sub(text?.length ?? 1));
    if (text) mismatch.jumpIf(kernel.call(compareBytes, end, text.address, text.length));
    else kernel.code.while('in_character', startsCharacter(end).not(), () => end.set(end.sub(1)));
  }
}

function search(kernel: Kernel, piece: PatternPiece, rest: Rest, mismatch: BranchLabel): void {
  const { code } = kernel;
  // `%_x` matches what `_%x` does, so leading `_` are taken at once.
  const anchorAt = piece.findIndex((text) => text !== undefined);
  takeFromStart(kernel, anchorAt < 0 ? piece : piece.slice(0, anchorAt), rest, mismatch);
  const anchor = piece[anchorAt];
  if (!anchor) return;
  const from = code.variable<I32>('from', rest.start);
  code.loop('search', (retry) => {
    const found = kernel.call(findBytes, from, rest.end, anchor.address, anchor.length);
    mismatch.jumpIf(found.not());
    from.set(found.add(1));
    rest.start.set(found.add(anchor.length));
    takeFromStart(kernel, piece.slice(anchorAt + 1), rest, retry);
  });
}
