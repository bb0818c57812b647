import type { ByteSource } from '../../files/byte-source.ts';
import { arrowDamage } from '../damage.ts';
import { type Message, messagesOf } from './messages.ts';
import { RecordBatch } from './record-batch.ts';
import type { ArrowField } from './schema.ts';
import { readSchema } from './stored-schema.ts';

/** An Arrow file or stream as its metadata describes it. No batch is empty. */
export interface ArrowFile {
  readonly fields: readonly ArrowField[];
  readonly batches: readonly RecordBatch[];
}

/** The numbers of the fields of DictionaryBatch. */
const DICTIONARY = { id: 0, data: 1, isDelta: 2 };

/** The field of each dictionary's entries, by its id. */
function entryFields(fields: readonly ArrowField[], found = new Map<string, ArrowField>()): Map<string, ArrowField> {
  for (const { type } of fields) {
    if ('children' in type) entryFields(type.children, found);
    if (type.kind !== 'dictionary') continue;
    entryFields([type.entries], found);
    if (JSON.stringify((found.get(type.id) ?? type.entries).type) !== JSON.stringify(type.entries.type))
      throw new Error('a dictionary has two types');
    found.set(type.id, type.entries);
  }
  return found;
}

/** Takes the messages in their order. */
class Outline {
  fields: readonly ArrowField[] = [];
  readonly batches: RecordBatch[] = [];
  private entryFields = new Map<string, ArrowField>();
  /** A replacement makes a new map, so that earlier batches keep their dictionaries. */
  private dictionaries = new Map<string, RecordBatch[]>();

  add(message: Message): void {
    if (message.kind === 'schema') this.addSchema(readSchema(message.header));
    else if (message.kind === 'dictionary') this.addDictionary(message);
    else {
      const batch = new RecordBatch(message.header, message, this.fields, this.dictionaries);
      if (batch.rows > 0) this.batches.push(batch);
    }
  }

  private addSchema(fields: readonly ArrowField[]): void {
    if (this.fields.length > 0 && JSON.stringify(fields) !== JSON.stringify(this.fields))
      throw new Error('it holds a second stream, which has other columns');
    if (fields.length === 0) throw new Error('it has no columns');
    [this.fields, this.entryFields, this.dictionaries] = [fields, entryFields(fields), new Map()];
  }

  private addDictionary(message: Message): void {
    const { header } = message;
    const id = String(header.long(DICTIONARY.id));
    const [field, data] = [this.entryFields.get(id), header.table(DICTIONARY.data)];
    if (!field || !data) throw new Error('a dictionary belongs to no column');
    const batch = new RecordBatch(data, message, [field], this.dictionaries);
    const parts = this.dictionaries.get(id);
    if (parts && header.integer(DICTIONARY.isDelta, 1)) parts.push(batch);
    else this.dictionaries = (parts ? new Map(this.dictionaries) : this.dictionaries).set(id, [batch]);
  }
}

/** Reads the metadata of every message, and no body. Streams with the same columns may follow each other. */
export async function readOutline(source: ByteSource): Promise<ArrowFile> {
  const outline = new Outline();
  try {
    for await (const message of messagesOf(source)) outline.add(message);
    if (outline.fields.length === 0) throw new Error('it has no schema');
    return { fields: outline.fields, batches: outline.batches };
  } catch (error) {
    throw arrowDamage(source.name, error);
  }
}
