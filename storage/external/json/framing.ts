import { type JsonFraming, uncompressedName } from '../../../ir/files.ts';
import { faultOf } from '../files/faults.ts';
import { type FileHead, readHead } from '../text/head.ts';
import type { TextFile } from '../text/text-file.ts';
import { StreamWindow } from '../text/window.ts';
import { compact } from './compact.ts';
import { JsonScanner, UNFINISHED } from './scanner.ts';

/** How the records of a JSON file are told apart. */
export interface JsonLayout {
  /** Whether an outermost array holds records. If not, it is one. */
  readonly opensArrays: boolean;
  /** No record goes on beyond its line, so damage ends there. Only `ignore_errors` has this found out. */
  readonly isLines: boolean;
}

/**
 * A lone array holds the records, unless it is a line of JSON Lines with no objects. Arrays that follow each other are
 * records themselves, except that in a `.json` file, arrays of objects are taken for the pages of one result.
 */
export async function detectJsonLayout(
  file: TextFile,
  framing: JsonFraming | undefined,
  ignoresErrors: boolean,
): Promise<JsonLayout> {
  const isNamedLines = /\.(jsonl|ndjson)$/i.test(uncompressedName(file.name));
  const head = await readHead(file, ignoresErrors ? 20 : Number(isNamedLines));
  const startsArray = /^\s*\[/.test(head.text);
  const mayHoldObjects = /^\s*\[\s*[{\]]/.test(head.text);
  const isOnlyLine = isNamedLines && !mayHoldObjects && head.isWhole && !head.text.trim().includes('\n');
  const isRecord = () => isOnlyLine || ((isNamedLines || !mayHoldObjects) && hasSecondValue(head));
  const holdsRecords = framing ? framing === 'array' : startsArray && !isRecord();
  const isLines = ignoresErrors && !holdsRecords && head.text.split('\n', 20).some(isWholeRecord);
  return { opensArrays: holdsRecords || (!framing && !startsArray && !isNamedLines && !isLines), isLines };
}

/** In indented JSON, no line starts an object and ends it. */
const isWholeRecord = (line: string): boolean => /^[[{]./.test(line) && !faultOf(() => compact(line.trim()));

function hasSecondValue({ bytes }: FileHead): boolean {
  const input = new StreamWindow('the sample');
  input.append(bytes);
  const scanner = new JsonScanner(input);
  let end = UNFINISHED;
  faultOf(() => {
    end = scanner.skipValue(scanner.skipSpace(input.start));
  });
  return end !== UNFINISHED && scanner.skipSpace(end) < input.end;
}
