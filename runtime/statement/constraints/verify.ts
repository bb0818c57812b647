import { foreignKeyAssertion } from '../../../frontend/sql/constraints/assertions.ts';
import { contextFor } from '../../../frontend/sql/index.ts';
import type { ForeignKey } from '../../../ir/constraints.ts';
import { expected } from '../../../ir/errors.ts';
import type { Assertion } from '../../../ir/statement.ts';
import type { Catalog } from '../../../storage/internal/catalog.ts';
import { declaredCatalog } from '../../../storage/internal/declared.ts';
import { scalarAt } from '../../../storage/vectors/vector.ts';
import type { StatementContext } from '../context.ts';

export async function verify({ query, violation }: Assertion, context: StatementContext): Promise<void> {
  const { count, vectors } = await context.rowsOf(query);
  if (count > 0) throw violation(vectors.map((vector) => scalarAt(vector, 0)));
}

/** Throws unless the chosen foreign keys hold for all their rows, in the attached databases too. */
export async function verifyForeignKeys(
  draft: Catalog,
  context: StatementContext,
  isChosen: (key: ForeignKey) => unknown,
): Promise<void> {
  for (const other of draft.attached()) await verifyForeignKeys(other, context, isChosen);
  const catalog = declaredCatalog(draft);
  const binding = contextFor({ ...context.environment, catalog });
  for (const table of catalog.tables()) {
    for (const key of table.foreignKeys?.filter(isChosen) ?? []) {
      const parent = expected(catalog.table(key.table), 'parent table');
      await verify(
        context.inZone(() => foreignKeyAssertion(table, key, parent, binding)),
        context,
      );
    }
  }
}
