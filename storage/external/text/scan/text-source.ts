import type { FileColumn } from '../../../../ir/files.ts';
import { Misjudgement } from '../../../../ir/sources/misjudgement.ts';
import type { PendingGroup } from '../../../../ir/sources/row-group.ts';
import type { RequestedColumn } from '../../../../ir/sources/table-source.ts';
import { UnreadSource } from '../../../../ir/sources/unread-source.ts';
import type { Memory } from '../../../memory/memory.ts';
import { GroupCursor } from './group-cursor.ts';
import { lend } from './plain-groups.ts';
import type { TextFiles } from './text-files.ts';

/** Text files as a table, under one guess at their columns. Each scan reads them anew. */
export class TextSource extends UnreadSource {
  readonly isUncounted = true;
  private readonly cursors = new Set<GroupCursor>();
  /** Where the latest scan has stopped. After a handover, the other engine goes on from there. */
  private parked: { readonly key: string; readonly cursor: GroupCursor } | undefined;

  /** Every wait for the files passes through `watch`. */
  constructor(
    name: string,
    private readonly files: TextFiles,
    private readonly memory: Memory,
    private readonly watch: <T>(work: () => Promise<T>) => Promise<T>,
  ) {
    const columns = files.input.textTable.readers.map(({ definition }) => definition);
    super(name, columns, files.guessedRows);
  }

  /** One for each file. */
  override rowGroups(columns: readonly RequestedColumn[]): PendingGroup[] {
    const wanted = columns.map(({ index }) => this.columns[index]);
    return this.files.input.sources.map((_, file) => this.groupsOf(file, wanted));
  }

  /** Throws if the guess has proved wrong. */
  checkGuess(): void {
    if (this.files.isMisjudged) throw new Misjudgement(`${this.name}: the columns are not what its start suggested`);
  }

  /** Ends every reading. */
  close(): void {
    for (const cursor of this.cursors) this.stop(cursor);
  }

  private groupsOf(file: number, wanted: readonly FileColumn[]): PendingGroup {
    const key = JSON.stringify([file, wanted]);
    let cursor: GroupCursor | undefined;
    let next = 0;
    return {
      rows: Math.ceil(this.rowCount / this.files.input.sources.length),
      file,
      zoneMaps: wanted.map(() => undefined),
      seek: (row) => {
        const { parked } = this;
        const isNear = row > 0 && parked?.key === key && parked.cursor.start <= row;
        if (isNear) this.parked = undefined;
        cursor = isNear ? parked.cursor : this.open(file, wanted);
        next = cursor.start;
        return next;
      },
      prepare: () =>
        this.watch(async () => {
          const group = await cursor?.groupAt(next);
          next += group?.rows ?? 0;
          if (cursor && !group) this.stop(cursor);
          return group && lend(group, this.memory);
        }),
      close: () => {
        if (this.parked) this.stop(this.parked.cursor);
        this.parked = cursor && { key, cursor };
      },
    };
  }

  private open(file: number, wanted: readonly FileColumn[]): GroupCursor {
    const cursor = new GroupCursor(async (take, onProgress) => {
      await this.files.read(file, { wanted, take, onProgress });
      this.checkGuess();
    });
    this.cursors.add(cursor);
    return cursor;
  }

  private stop(cursor: GroupCursor): void {
    cursor.stop();
    this.cursors.delete(cursor);
  }
}
