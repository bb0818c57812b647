import { DECLINED, LINE_FEED, MEMBER, type StagedText, stageText } from '../../kernels/text.ts';
import type { StreamWindow } from '../text/window.ts';
import { type JsonScanner, UNFINISHED } from './scanner.ts';

/** Bounds the pattern's table, which is allocated whole. A wider object is left to the scanner. */
const MAX_MEMBERS = 1024;

/**
 * Finds the members of the objects that a window now holds. Most are written like the one before them, with the same
 * keys and white space, so each that the scanner has checked becomes a pattern, which a kernel matches the next against.
 */
export class ObjectMatcher {
  readonly text: StagedText;
  /** A {@link MEMBER} for each member of the last object. */
  readonly table: Int32Array;
  /** The members of the pattern, or 0 if there is none. */
  private members = 0;
  /** The line ends within the pattern. */
  private lines = 0;

  constructor(
    private readonly input: StreamWindow,
    private readonly scanner: JsonScanner,
  ) {
    this.text = stageText(input.bytes.subarray(0, input.end), 4 * MEMBER.size * (MAX_MEMBERS + 1));
    this.table = this.text.words.subarray(this.text.extra / 4);
  }

  /** The end of the object at `start`, if it fits the pattern. */
  match(start: number): number | undefined {
    const { input, text, members } = this;
    const end = members > 0 ? text.kernels.match_object(start, input.end, text.extra, members) : DECLINED;
    if (end === DECLINED) return undefined;
    input.line += this.lines;
    return end;
  }

  /** Has the scanner find the end of the object at `start`, which replaces the pattern. */
  scan(start: number): number {
    const { input, scanner, table } = this;
    const { line } = input;
    const end = scanner.scanObject(start);
    const { members, memberCount } = scanner;
    this.members = 0;
    if (end === UNFINISHED || memberCount > MAX_MEMBERS) return end;
    for (let i = 0, from = start; i <= memberCount; from = members[4 * i++ + 3]) {
      const to = i < memberCount ? members[4 * i + 2] : end;
      // The pattern's lines are those between its values.
      if (input.line > line && i < memberCount && input.bytes.subarray(to, members[4 * i + 3]).includes(LINE_FEED))
        return end;
      table[i * MEMBER.size + MEMBER.leadStart] = from;
      table[i * MEMBER.size + MEMBER.leadLength] = to - from;
    }
    this.members = memberCount;
    this.lines = input.line - line;
    return end;
  }
}
