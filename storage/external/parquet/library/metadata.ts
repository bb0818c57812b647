import { type FileMetaData, parquetMetadata, parquetSchema, type SchemaTree } from 'hyparquet';
import { deserializeTCompactProtocol } from 'hyparquet/src/thrift.js';
import { joined, viewOf } from '../../../bytes.ts';
import { decodeText } from '../../../utf8.ts';

export type { SchemaElement, SchemaTree } from 'hyparquet';

/** All that a footer says, as objects. */
function metadataOf(footer: Uint8Array): FileMetaData {
  const trailer = Uint8Array.from('\0\0\0\0PAR1', (character) => character.charCodeAt(0));
  viewOf(trailer).setUint32(0, footer.length, true);
  return parquetMetadata(joined([footer, trailer]), { geoparquet: false });
}

/** In Thrift: the second field after this one is a list; a list of no structs; the end of a struct. */
const [LIST_FIELD, NO_STRUCTS, STOP] = [0x29, 0x0c, 0];

/** The tree of an encoded list of elements. It is read as the footer of a file without row groups. */
export function schemaTreeOf(elements: Uint8Array): SchemaTree {
  const footer = joined([Uint8Array.of(LIST_FIELD), elements, Uint8Array.of(LIST_FIELD, NO_STRUCTS, STOP)]);
  return parquetSchema(metadataOf(footer));
}

/** A struct of the footer with all its fields decoded, which go by number. One that is absent has none. */
export class ThriftStruct {
  private constructor(private readonly fields: Readonly<Record<string, unknown>> = {}) {}

  static of(bytes: Uint8Array): ThriftStruct {
    return new ThriftStruct(deserializeTCompactProtocol({ view: viewOf(bytes), offset: 0 }));
  }

  has(id: number): boolean {
    return this.field(id) !== undefined;
  }

  /** A flag is 0 or 1. */
  number(id: number): number | bigint | undefined {
    const value = this.field(id);
    return typeof value === 'number' || typeof value === 'bigint'
      ? value
      : typeof value === 'boolean'
        ? Number(value)
        : undefined;
  }

  bytes(id: number): Uint8Array | undefined {
    const value = this.field(id);
    return value instanceof Uint8Array ? value : undefined;
  }

  text(id: number): string | undefined {
    const bytes = this.bytes(id);
    return bytes && decodeText(bytes);
  }

  struct(id: number): ThriftStruct {
    return new ThriftStruct(Object(this.field(id)));
  }

  list<Element>(id: number): Element[] {
    const value = this.field(id);
    return Array.isArray(value) ? value : [];
  }

  structs(id: number): ThriftStruct[] {
    return this.list(id).map((fields) => new ThriftStruct(Object(fields)));
  }

  private field(id: number): unknown {
    return this.fields[`field_${id}`];
  }
}
