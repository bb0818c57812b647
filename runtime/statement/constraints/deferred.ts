import { foreignKeyAssertion } from '../../../frontend/sql/constraints/assertions.ts';
import { contextFor } from '../../../frontend/sql/index.ts';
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

/** Throws unless every deferred foreign key holds. */
export async function checkDeferred(draft: Catalog, context: StatementContext): Promise<void> {
  const catalog = declaredCatalog(draft);
  const binding = contextFor({ ...context.environment, catalog });
  for (const table of catalog.tables()) {
    for (const key of table.foreignKeys?.filter(({ isDeferred }) => isDeferred) ?? []) {
      const parent = expected(catalog.table(key.table), 'parent table');
      await verify(
        context.inZone(() => foreignKeyAssertion(table, key, parent, binding)),
        context,
      );
    }
  }
}
