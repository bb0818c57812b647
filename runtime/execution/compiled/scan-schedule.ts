import { tracksKeyBounds } from '../../../codegen/abi/store-layout.ts';
import type { ScanSource } from '../../../ir/pipelines/program.ts';
import type { Wait } from '../../../ir/resumable.ts';
import type { Pushdown } from '../../../ir/sources/row-group.ts';
import { type GroupVisit, visitRowGroups } from '../row-groups.ts';
import type { KnownFrame } from './jobs/frames.ts';
import type { QueryState } from './query-state.ts';

/**
 * What a scan works out from its row groups' statistics: which of them the zone maps leave, and a frame for each. That
 * is work for the main thread alone, so a later run keeps to the schedule if its joins' keys have the same bounds.
 */
export class ScanSchedule {
  readonly frames: (KnownFrame | undefined)[] = [];
  #visits: readonly GroupVisit[] | undefined;

  private constructor(
    private readonly scan: ScanSource,
    private readonly keyBounds: string,
  ) {}

  /** The schedule of the `latest` run if that still holds, or else a new one. */
  static of(scan: ScanSource, query: QueryState, latest: ScanSchedule | undefined): ScanSchedule {
    let keyBounds = '';
    for (const filter of scan.filters) {
      if (filter.kind !== 'keys' || !tracksKeyBounds(filter.store)) continue;
      const { min, max } = query.keyBounds(filter.store);
      keyBounds += `${min}..${max} `;
    }
    return latest?.keyBounds === keyBounds ? latest : new ScanSchedule(scan, keyBounds);
  }

  /** All the scan's visits. They are kept unless a group must be prepared, or an index has found the rows. */
  visits(pushdown: Pushdown): Iterable<GroupVisit | Wait> {
    return this.#visits ?? this.#record(pushdown);
  }

  *#record(pushdown: Pushdown): Iterable<GroupVisit | Wait> {
    const visits: GroupVisit[] = [];
    let lasts = true;
    for (const visit of visitRowGroups(this.scan, pushdown)) {
      if (visit instanceof Promise || visit.isBorrowed || visit.picks) lasts = false;
      else if (lasts) visits.push(visit);
      yield visit;
    }
    if (lasts && visits.some(({ group }) => group)) this.#visits = visits;
  }
}
