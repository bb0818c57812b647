import { SinterError } from '../../ir/errors.ts';
import type { RecordFormat } from '../text/load.ts';
import { StreamWindow } from '../text/window.ts';
import { type Fault, FieldReader } from './field-reader.ts';
import { detectLayout } from './layout.ts';
import { RecordFilter } from './record-filter.ts';
import { Tokeniser } from './tokeniser.ts';

/** Reads CSV and its kin. It works in batches: first it finds the fields, then it reads each column. */
export const readDelimited: RecordFormat = async (file, chunks, sheet, notify) => {
  const { options, filled } = sheet;
  const columns = filled?.map(({ definition }) => definition);
  const { dialect, skip, hasHeader, names } = await detectLayout(file, options, columns, notify);
  const readers = filled ?? names.map((name) => sheet.readerOf(name));
  const missing = [...sheet.readers.keys()].filter((position) => !readers.includes(sheet.readers[position]));
  if (!filled && missing.length > 0 && names.length > 0) {
    notify(`${file.name} has no column "${sheet.readers[missing[0]].name}", so it is NULL there`);
  }
  const nullTexts = (options.nullTexts ?? [options.format === 'text' ? '\\N' : '']).map((text) =>
    new TextEncoder().encode(text),
  );
  const fields = readers.flatMap((reader, i) => (reader ? new FieldReader(i, reader, file, dialect, nullTexts) : []));

  const input = new StreamWindow();
  const tokeniser = new Tokeniser(input, dialect, names.length);
  const records = new RecordFilter(input, tokeniser, dialect, names.length, {
    padsRecords: options.nullPadding ?? false,
    keepsEmptyRows: options.keepEmptyRows ?? filled !== undefined,
  });
  const faultError = ({ code, reason, line, field }: Fault): SinterError => {
    const name = field < names.length ? ` (${names[field]})` : '';
    return new SinterError(code, `${file.name}, line ${line}, column ${field + 1}${name}: ${reason}`);
  };

  let awaitsHeader = hasHeader;
  const drain = (): void => {
    while (tokeniser.line <= skip) if (!tokeniser.skipLine()) return;
    if (awaitsHeader && !tokeniser.scan(0) && !tokeniser.fault) return;
    awaitsHeader = false;
    for (;;) {
      const count = tokeniser.fault ? records.next(0) : records.next(sheet.room);
      const faults = fields.flatMap((field) => field.read(input, tokeniser, count) ?? []);
      if (records.fault) faults.push({ ...records.fault, code: 'INVALID_FILE' });
      if (faults.length > 0) throw faultError(faults.sort((a, b) => a.line - b.line)[0]);
      if (count === 0) return;
      for (const position of missing) for (let row = 0; row < count; row++) sheet.addMissing(position);
      sheet.endRows(count);
    }
  };
  await input.consume(chunks, drain, () => `${file.name}, line ${tokeniser.line}`);
  const { emptyRows } = records;
  if (emptyRows > 0) {
    notify(
      `${file.name}: skipped ${emptyRows} empty row${emptyRows === 1 ? '' : 's'}; keep_empty_rows keeps such rows`,
    );
  }
  return dialect.delimiter;
};
