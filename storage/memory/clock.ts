/** Something in memory that can give its place up. */
export interface Resident {
  readonly size: number;
  /** Leaves memory and the clock, unless it is pinned or was used since it was last asked. Tells whether it left. */
  offerEviction(): boolean;
}

/** CLOCK replacement: a hand goes round the residents, and evicts the first that has lain unused for a whole turn. */
export class ClockReplacer {
  /** The size of all the residents. */
  bytes = 0;
  private readonly ring: Resident[] = [];
  private readonly places = new Map<Resident, number>();
  private hand = 0;

  add(resident: Resident): void {
    this.places.set(resident, this.ring.push(resident) - 1);
    this.bytes += resident.size;
  }

  /** The newest resident fills the gap. */
  remove(resident: Resident): void {
    const place = this.places.get(resident);
    if (place === undefined) return;
    const last = this.ring[this.ring.length - 1];
    this.ring[place] = last;
    this.places.set(last, place);
    this.ring.pop();
    this.places.delete(resident);
    this.bytes -= resident.size;
  }

  /** Evicts one resident. After two turns without success, all must be pinned. */
  evict(): boolean {
    for (let steps = 2 * this.ring.length; steps > 0; steps--) {
      this.hand = (this.hand + 1) % this.ring.length;
      if (this.ring[this.hand].offerEviction()) return true;
    }
    return false;
  }
}
