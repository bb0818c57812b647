import type { FileColumn } from '../../../ir/files.ts';
import type { SqlType } from '../../../ir/types.ts';
import { readType, typeOf, WIDER_TYPES } from '../expressions/type-names.ts';
import { isList, type OptionType } from '../options.ts';
import { bodyIf, present } from '../syntax/nodes.ts';
import { parseStatement } from '../syntax/parse.ts';

function columnsIn(list: string): FileColumn[] | undefined {
  const { tableElts = [], ...rest } = parsedColumns(list) ?? {};
  const definitions = tableElts.flatMap((element) => bodyIf('ColumnDef', element) ?? []);
  const isPlain = definitions.length === tableElts.length && definitions.every(({ constraints }) => !constraints);
  if (!isPlain || definitions.length === 0 || 'inhRelations' in rest) return undefined;
  return definitions.map(({ colname, typeName }) => ({
    name: present(colname),
    type: typeOf(readType(present(typeName))),
  }));
}

function parsedColumns(list: string) {
  try {
    return bodyIf('CreateStmt', parseStatement(`CREATE TABLE t (${list})`).tree);
  } catch {
    return undefined;
  }
}

function typesNamed(names: readonly string[]): SqlType[] | undefined {
  const types = names
    .map((name) => columnsIn(`c ${WIDER_TYPES.get(name.toLowerCase()) ?? name.replace(/^json$/i, 'VARCHAR')}`))
    .flatMap((one) => (one?.length === 1 ? one[0].type : []));
  return types.length === names.length && types.length > 0 ? types : undefined;
}

export const TYPE_LIST: OptionType<readonly SqlType[]> = {
  wanted: "a list such as ['INTEGER', 'VARCHAR']",
  read: (value) => (isList(value) ? typesNamed(value) : undefined),
};

export const COLUMNS: OptionType<readonly FileColumn[]> = {
  wanted: "a list such as 'zip VARCHAR, price DECIMAL(9,2)' or {'zip': 'VARCHAR'}",
  read(value) {
    if (typeof value === 'string') return columnsIn(value);
    if (isList(value) || value.names.includes('')) return undefined;
    return typesNamed(value.values)?.map((type, i) => ({ name: value.names[i], type }));
  },
};

/** Types by name, or else by position. */
export const COLUMN_TYPES: OptionType<readonly FileColumn[]> = {
  wanted: COLUMNS.wanted,
  read: (value) => COLUMNS.read(value) ?? TYPE_LIST.read(value)?.map((type) => ({ name: '', type })),
};
