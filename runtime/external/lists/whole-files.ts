import { SinterError } from '../../../ir/errors.ts';
import type { FileColumn, FileReference, WholeFiles } from '../../../ir/files.ts';
import type { Scalar } from '../../../ir/scalar.ts';
import { blobOf } from '../../../ir/types/forms/blob.ts';
import { BIGINT, BLOB, TIMESTAMPTZ, VARCHAR } from '../../../ir/types.ts';
import type { ByteSource } from '../../../storage/external/files/byte-source.ts';
import { placed } from '../../../storage/external/files/faults.ts';
import { checkedText, checkedVector } from '../../../storage/external/interchange/decoding.ts';
import { loadBatches } from '../../../storage/internal/loading/load.ts';
import { Table } from '../../../storage/internal/table.ts';
import type { Memory } from '../../../storage/memory/memory.ts';
import type { FileAccess } from '../access.ts';
import { NoFiles } from '../paths/glob.ts';
import type { LoadedFiles } from '../tables/opened-table.ts';

interface FileProperty extends FileColumn {
  valueFor(source: ByteSource): Scalar | Promise<Scalar>;
}

/** A BLOB takes up to twice its bytes in a segment, whose size has a limit. */
const MAX_BYTES = 2 ** 27;

async function bytesOf({ name, size, read }: ByteSource): Promise<Uint8Array> {
  if (size > MAX_BYTES)
    throw new SinterError('LIMIT_EXCEEDED', `${name}: one value can take ${MAX_BYTES} bytes of a file`);
  return read(0, size);
}

async function textOf(source: ByteSource): Promise<string> {
  const bytes = await bytesOf(source);
  try {
    return checkedText(bytes);
  } catch (error) {
    throw placed(`${source.name} can be read only by read_blob`, error);
  }
}

const withContent = (content: Omit<FileProperty, 'name'>): FileProperty[] => [
  { name: 'filename', type: VARCHAR, valueFor: ({ name }) => name },
  { name: 'content', ...content },
  { name: 'size', type: BIGINT, valueFor: ({ size }) => size },
  {
    name: 'last_modified',
    type: TIMESTAMPTZ,
    valueFor: ({ modified }) => (modified === undefined ? null : Math.floor(modified) * 1000),
  },
];

const PROPERTIES: Readonly<Record<WholeFiles, readonly FileProperty[]>> = {
  names: [{ name: 'file', type: VARCHAR, valueFor: ({ name }) => name }],
  texts: withContent({ type: VARCHAR, valueFor: textOf }),
  blobs: withContent({ type: BLOB, valueFor: async (source) => blobOf(await bytesOf(source)) }),
};

/** A table with a row for each file, and the columns that the statement mentions. A glob may match none. */
export async function loadWholeFiles(
  kind: WholeFiles,
  { paths, patterns, referenced }: FileReference,
  memory: Memory,
  access: FileAccess,
): Promise<LoadedFiles> {
  const sources: ByteSource[] = [];
  for (const [at, path] of paths.entries()) {
    const mayBeNone = (error: unknown) => error instanceof NoFiles && (kind === 'names' || /[*?]/.test(patterns[at]));
    const found = await access.files.find(path).catch((error) => (mayBeNone(error) ? [] : Promise.reject(error)));
    for (const source of found) sources.push(source);
  }
  const wanted = PROPERTIES[kind].filter(({ name }) => referenced?.includes(name) ?? true);
  const columns = wanted.map(({ name, type }) => ({ name, type, notNull: false }));
  const empty = Table.empty(memory, { name: patterns.join(', '), columns, keys: [] });
  async function* batches() {
    for (const source of sources) {
      access.throwIfCancelled();
      const values = await Promise.all(wanted.map((property) => property.valueFor(source)));
      yield { count: 1, vectors: wanted.map(({ type }, at) => checkedVector(type, 1, () => values[at])) };
    }
  }
  return { columns: PROPERTIES[kind], table: await loadBatches(empty, batches(), access.threads, sources.length) };
}
