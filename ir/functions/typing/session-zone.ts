import type { Expr } from '../../expressions/expression.ts';

/** What `SET TimeZone` has chosen, as the conversions that depend on it. */
export interface SessionZone {
  /** A constant. */
  readonly name: Expr;
  /** What the zone's clocks show at a TIMESTAMPTZ. */
  toLocal(instant: Expr): Expr;
  fromLocal(local: Expr): Expr;
  /** The instant in a text, which may name another zone. */
  read(text: Expr): Expr;
  tryRead(text: Expr): Expr;
  write(instant: Expr): Expr;
}

let current: SessionZone | undefined;

/**
 * The zone of the statement that is being bound; nothing for UTC. Any implicit cast may need it, so it is not passed
 * from call to call. Binding never waits, and leaves the zone as constants in the plan.
 */
export const sessionZone = (): SessionZone | undefined => current;

export function inSessionZone<T>(zone: SessionZone | undefined, bind: () => T): T {
  const outer = current;
  current = zone;
  try {
    return bind();
  } finally {
    current = outer;
  }
}

/** The session's zone, if a value is an instant. */
export const zoneOf = (value: Pick<Expr, 'type'>): SessionZone | undefined =>
  value.type.kind === 'timestamptz' ? current : undefined;

/** An instant as the session's clocks show it. Any other value stays. */
export const onSessionClock = (value: Expr): Expr => zoneOf(value)?.toLocal(value) ?? value;
