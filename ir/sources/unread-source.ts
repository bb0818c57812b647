import { internalError } from '../errors.ts';
import type { PendingGroup } from './row-group.ts';
import { blindEstimates, type ColumnEstimates, type ColumnFacts, factsOfType } from './statistics.ts';
import type { RequestedColumn, TableSource } from './table-source.ts';

/** Stands for rows that are not there yet. A query on them can be planned and explained, but not run. */
export class UnreadSource implements TableSource {
  constructor(
    readonly name: string,
    readonly columns: TableSource['columns'],
    readonly rowCount: number,
  ) {}

  facts(column: number): ColumnFacts {
    return factsOfType(this.columns[column].type);
  }

  estimates(): ColumnEstimates {
    return blindEstimates(this.rowCount);
  }

  dictionary(): undefined {
    return undefined;
  }

  rowGroups(_columns: readonly RequestedColumn[]): PendingGroup[] {
    const prepare = () => Promise.reject(internalError(`${this.name} was scanned before it was read`));
    return [{ rows: this.rowCount, zoneMaps: [], prepare }];
  }
}
