import { SinterError } from '../../../../ir/errors.ts';
import { TYPE_KEY } from '../../interchange/recorded-types.ts';
import type { FlatTable } from './flatbuffer.ts';
import { type ArrowField, type DeclaredField, type DeclaredType, fieldOf, TYPE_IDS } from './schema.ts';

/** The numbers of the fields of Schema, Field and DictionaryEncoding. */
const SCHEMA = { endianness: 0, fields: 1 };
const FIELD = { name: 0, typeId: 2, type: 3, dictionary: 4, children: 5, metadata: 6 };
const ENCODING = { id: 0, indices: 1 };

/** Deeper than data is nested, and shallow enough for the stack. */
const MAX_DEPTH = 64;

const MILLISECONDS = 1;

const INT32: DeclaredType = { typeId: TYPE_IDS.int, bitWidth: 32, signed: true };

function parametersOf(typeId: number, table: FlatTable): Omit<DeclaredType, 'typeId'> {
  switch (typeId) {
    case TYPE_IDS.int:
      return { bitWidth: table.integer(0, 4), signed: table.integer(1, 1) !== 0 };
    case TYPE_IDS.float:
      return { precision: table.integer(0, 2) };
    case TYPE_IDS.decimal:
      return { precision: table.integer(0, 4), scale: table.integer(1, 4), bitWidth: table.integer(2, 4, 128) };
    case TYPE_IDS.date:
    case TYPE_IDS.duration:
      return { unit: table.integer(0, 2, MILLISECONDS) };
    case TYPE_IDS.time:
      return { unit: table.integer(0, 2, MILLISECONDS), bitWidth: table.integer(1, 4, 32) };
    case TYPE_IDS.timestamp:
      return { unit: table.integer(0, 2), timezone: table.text(1) };
    case TYPE_IDS.interval:
      return { unit: table.integer(0, 2) };
    case TYPE_IDS.fixedBinary:
    case TYPE_IDS.fixedList:
      return { stride: table.integer(0, 4) };
    case TYPE_IDS.union: {
      const { view, count } = table.structs(1, 4);
      return {
        mode: table.integer(0, 2),
        typeIds: Array.from({ length: count }, (_, i) => view.getInt32(4 * i, true)),
      };
    }
    default:
      return {};
  }
}

const typeIn = (typeId: number, table: FlatTable | undefined): DeclaredType => ({
  typeId,
  ...(table && parametersOf(typeId, table)),
});

/** The columns of a Schema table. Throws an Error if it is damaged. */
export function readSchema(schema: FlatTable): ArrowField[] {
  if (schema.integer(SCHEMA.endianness, 2) !== 0) throw new SinterError('UNSUPPORTED', 'big-endian Arrow is not read');
  // Tables can share their children, so a few bytes could describe any number of fields.
  let left = schema.byteLength / 4;
  const declared = (field: FlatTable, depth: number): DeclaredField => {
    const pairs = field.tables(FIELD.metadata);
    left -= 1 + pairs.length;
    if (left < 0 || depth > MAX_DEPTH) throw new Error('its schema is nested too deeply');
    const children = field.tables(FIELD.children).map((child) => declared(child, depth + 1));
    const held = { ...typeIn(field.integer(FIELD.typeId, 1), field.table(FIELD.type)), children };
    const encoding = field.table(FIELD.dictionary);
    const codes = encoding?.table(ENCODING.indices);
    const indices = codes ? typeIn(TYPE_IDS.int, codes) : INT32;
    const record = pairs.find((pair) => pair.structs(0, 1).count === TYPE_KEY.length && pair.text(0) === TYPE_KEY);
    return {
      name: field.text(FIELD.name),
      type: encoding ? { typeId: -1, id: encoding.long(ENCODING.id), indices, dictionary: held } : held,
      metadata: record && new Map([[TYPE_KEY, record.text(1)]]),
    };
  };
  return schema.tables(SCHEMA.fields).map((field) => fieldOf(declared(field, 0)));
}
