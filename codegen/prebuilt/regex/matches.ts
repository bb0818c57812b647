import { Text } from '../../values/native.ts';
import type { BranchLabel } from '../../wasm/code.ts';
import type { I32 } from '../../wasm/int.ts';
import { memory } from '../../wasm/memory.ts';
import { widthAt } from '../characters.ts';
import type { Site } from '../site.ts';
import { findMatch } from './find.ts';

/** Looks for the first match that begins at or after an address. */
export const hasMatch = (site: Site, text: Text, from = text.address): I32 =>
  site.call(findMatch, site.constants, site.scratch, text.address, text.end, from);

export interface Capture {
  /** The group took no part. Its text is then empty. */
  readonly isAbsent: I32;
  readonly text: Text;
}

/** Of the latest match: the whole at 0, and from 1 on the groups that the program captures. */
export function captureAt({ code, scratch }: Site, position: I32): Capture {
  const slots = scratch.add(position.shl(3));
  const [start, end] = [0, 4].map((offset) => code.let('slot', memory.i32(slots, offset).value));
  return { isAbsent: start.eq(-1), text: new Text(start, end.sub(start)) };
}

/** Visits one match after another. After an empty one, the search goes on a character later. */
export function forEachMatch(site: Site, text: Text, from: I32, visit: (match: Text, stop: BranchLabel) => void): void {
  const { code } = site;
  const next = code.variable('next', from);
  code.block('matches', (stop) =>
    code.loop('each_match', (again) => {
      stop.jumpIf(hasMatch(site, text, next).not());
      const match = captureAt(site, next.of(0)).text;
      visit(match, stop);
      next.set(match.end);
      again.jumpIf(match.length);
      stop.jumpIf(next.eq(text.end));
      next.set(next.add(widthAt(next)));
      again.jump();
    }),
  );
}
