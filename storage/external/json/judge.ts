import { foldName } from '../../../ir/catalog.ts';
import { LINE_FEED } from '../../kernels/text.ts';
import { decodeText } from '../../utf8.ts';
import { faultOf } from '../files/faults.ts';
import { Tally, type ValueCheck, valueCheckFor } from '../text/rejects.ts';
import type { TextFile } from '../text/text-file.ts';
import type { TextTable } from '../text/text-table.ts';
import { StreamWindow } from '../text/window.ts';
import { compact } from './compact.ts';
import { JsonScanner, OPEN_OBJECT, syntaxError, UNFINISHED } from './scanner.ts';
import { stringOf } from './values.ts';

/**
 * Finds the records that `ignore_errors` drops. One that is not JSON can be dropped only from JSON Lines, since
 * elsewhere nothing shows where the next one starts.
 */
export class JsonJudge {
  readonly rejects = new Tally();
  /** The part of the input in which the record must end. */
  private readonly scope = new StreamWindow('the record');
  private readonly scanner = new JsonScanner(this.scope);
  private readonly checks: { readonly key: string; readonly check: ValueCheck; readonly hasDefault: boolean }[];

  /** `bareName` is the column for a record that is not read by its keys. */
  constructor(
    private readonly file: TextFile,
    private readonly input: StreamWindow,
    private readonly textTable: TextTable,
    private readonly isLines: boolean,
    private readonly bareName: string,
  ) {
    const { filled, readers, options } = textTable;
    this.checks = (filled ?? options.columns ?? options.types ?? []).flatMap(({ name }) => {
      const check = name && valueCheckFor(textTable, name);
      const hasDefault = textTable.defaultOf(readers.findIndex((reader) => reader.name === name)) !== null;
      return check ? { key: foldName(name), check, hasDefault } : [];
    });
  }

  /** The end of the next record if it is to be dropped, and {@link UNFINISHED} if that cannot be told yet. */
  endOfReject(): number | undefined {
    const { input, scope, isLines } = this;
    const { bytes, start, line, closed } = input;
    const limit = isLines ? bytes.indexOf(LINE_FEED, start) : input.end;
    if (isLines && limit === input.end && !closed) return UNFINISHED;
    Object.assign(scope, { bytes, end: limit, line, closed: closed || isLines });
    let end = isLines ? limit : this.scan(start);
    if (end === UNFINISHED) return end;
    const fault = (isLines ? faultOf(() => (end = this.scanInLine(start))) : undefined) ?? this.faultIn(start, end);
    if (!fault) return undefined;
    this.rejects.add(line, () => fault);
    input.line = scope.line;
    return end;
  }

  private scan(start: number): number {
    return this.scope.bytes[start] === OPEN_OBJECT ? this.scanner.scanObject(start) : this.scanner.skipValue(start);
  }

  /** Of a line such as `2024 starting up`, the first word would pass for a record. */
  private scanInLine(start: number): number {
    const { scanner, scope } = this;
    const end = this.scan(start);
    if (end === UNFINISHED) throw syntaxError('the line ends too early');
    const next = scanner.skipSpace(end);
    if (scope.bytes[start] !== OPEN_OBJECT || scope.bytes[next] !== OPEN_OBJECT) scanner.expected(next, 'a line end');
    return end;
  }

  private faultIn(start: number, end: number): string | undefined {
    const { bytes } = this.input;
    const { records } = this.textTable.options;
    const damage = faultOf(() => compact(this.file.decode(bytes.subarray(start, end))));
    if (damage) return damage;
    const isKeyed = bytes[start] === OPEN_OBJECT && records !== false;
    if (!isKeyed && records === true) return 'the record is no object';
    const values = isKeyed ? this.members() : [{ name: this.bareName, json: bytes.subarray(start, end) }];
    if (new Set(values.map(({ name }) => name)).size < values.length) return 'the object has a key twice';
    for (const { key, check, hasDefault } of this.checks) {
      const json = values.find(({ name }) => foldName(name) === key)?.json;
      const fault = json ? check(textOf(decodeText(json))) : hasDefault ? undefined : check(null);
      if (fault) return fault;
    }
    return undefined;
  }

  private members(): { name: string; json: Uint8Array }[] {
    const { members, memberCount } = this.scanner;
    const part = (slot: number) => this.input.bytes.subarray(members[slot], members[slot + 1]);
    return Array.from({ length: memberCount }, (_, i) => ({
      name: stringOf(decodeText(part(4 * i))),
      json: part(4 * i + 2),
    }));
  }
}

const textOf = (json: string): string | null =>
  json === 'null' ? null : json.startsWith('"') ? stringOf(json) : compact(json);
