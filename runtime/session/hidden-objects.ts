import { foldName, type ViewInfo } from '../../ir/catalog.ts';
import { SinterError } from '../../ir/errors.ts';
import type { Catalog } from '../../storage/internal/catalog.ts';
import type { Table } from '../../storage/internal/table.ts';
import type { CatalogChange } from './transaction.ts';

/**
 * Another connection can give a stored table or view the name of a temporary one, which then hides it. No constraint
 * or dependency of what is hidden can be seen to, so this refuses a change that would have to.
 */
export async function sparingHidden<T>(draft: Catalog, change: CatalogChange<T>): Promise<T> {
  if (draft.hidden().length === 0) return change(draft);
  const before = draft.snapshot();
  try {
    return await change(draft);
  } finally {
    // This also explains a failure that came of taking the temporary table for the hidden one.
    refuseIfTouched(before, draft);
  }
}

function refuseIfTouched(before: Catalog, after: Catalog): void {
  const touched = before.hidden().find((hidden) => isTouched(hidden, before, after));
  before.clear();
  if (touched)
    throw new SinterError(
      'INVALID_QUERY',
      `this change bears on the stored "${touched.name}", which a temporary one of that name hides; drop that first`,
    );
}

function isTouched(hidden: Table | ViewInfo, before: Catalog, after: Catalog): boolean {
  const isStored = ({ name }: { name: string }) => !before.isTemporary(name);
  const isRedefined =
    before.enums().some((type) => after.enum(type.name) !== type) ||
    before.sequences().some((sequence) => isStored(sequence) && !after.sequence(sequence.name));
  if (isRedefined) return true;
  if ('dependencies' in hidden)
    return hidden.dependencies
      .filter(isStored)
      .some(
        ({ name }) =>
          before.view(name) !== after.view(name) || before.table(name)?.columns !== after.table(name)?.columns,
      );
  const refers = (child: Table | undefined, parent: Table) =>
    child?.foreignKeys?.some(({ table }) => foldName(table) === foldName(parent.name));
  return before
    .tables()
    .filter((table) => isStored(table) && after.table(table.name) !== table)
    .some((table) => refers(hidden, table) || refers(after.table(table.name), hidden));
}
