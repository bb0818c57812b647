import { TRUE } from '../../ir/expressions/build.ts';
import type { Column } from '../../ir/expressions/expression.ts';
import type { Probe } from '../../ir/pipelines/program.ts';
import type { Scope } from '../expressions/scope.ts';
import { type Candidates, candidatesFor } from '../stores/joins/candidates.ts';
import { StoreRef } from '../stores/store.ts';
import type { RecordRef } from '../values/record.ts';
import { i32 } from '../wasm/int.ts';
import type { Consumer } from './consumer.ts';

/** The probe side of a hash join: finds each row's matches in the store that the build side filled. */
export function probe(operator: Probe, next: Consumer): Consumer {
  return {
    row(scope) {
      noteRuns(operator, scope);
      if (operator.mode === 'inner') matchesOf(operator, scope).visit((_, joined) => next.row(joined));
      else if (operator.mode === 'mark') mark(operator, operator.mark, scope, next);
      else outer(operator, operator.padded, scope, next);
    },
  };
}

/** Where a probe's outcome follows from columns with runs, the columns that it yields have runs too. */
function noteRuns(operator: Probe, { columnRuns }: Scope): void {
  const { store, keys, residual = TRUE } = operator;
  if (!columnRuns || !operator.findsOne) return;
  columnRuns.derive(store.payload, keys);
  if (operator.mode !== 'inner')
    columnRuns.derive(operator.mode === 'outer' ? operator.padded : [operator.mark], [...keys, residual]);
}

/** The only row with the keys, which is looked up once for each of their runs. */
function candidateOfRun(operator: Probe, scope: Scope): Candidates {
  const { kernel } = scope;
  const { store, keys } = operator;
  const address = scope.oncePerRun(`${store.name}.match`, keys, (run) => {
    const found = kernel.code.variable('found', i32(0));
    candidatesFor(operator, run).visit((record) => found.set(record.address));
    return found;
  });
  return { visit: (body) => kernel.code.when(address, () => body(StoreRef.of(kernel, store).at(address))) };
}

/** The candidates that pass the residual condition. The payload stays in its record until it is used. */
function matchesOf(operator: Probe, scope: Scope) {
  const { code } = scope.kernel;
  const { store, residual } = operator;
  const isPerRun = operator.findsOne && store.layout !== 'set' && scope.hasRuns(operator.keys);
  const candidates = (isPerRun ? candidateOfRun : candidatesFor)(operator, scope);
  return {
    remaining: candidates.remaining,
    visit: (body: (record: RecordRef, joined: Scope) => void) =>
      candidates.visit((record) => {
        const joined = scope.inner().provideFields(record, store.payload);
        code.when(residual ? joined.holds(residual) : i32(1), () => {
          if (store.matched) record.set(code, store.matched, { native: i32(1) });
          body(record, joined);
        });
      }),
  };
}

function mark(operator: Probe, column: Column, scope: Scope, next: Consumer): void {
  const { code } = scope.kernel;
  const matches = matchesOf(operator, scope);
  const found = code.variable(column.name, i32(0));
  code.block('marked', (done) =>
    matches.visit(() => {
      found.set(i32(1));
      if (!operator.store.matched) done.jump();
    }),
  );
  next.row(scope.define(column, { native: found }));
}

/** Matches and the row of NULLs share the code that follows: for the latter, the record's address is 0. */
function outer(operator: Probe, padded: readonly Column[], scope: Scope, next: Consumer): void {
  const { kernel } = scope;
  const { code } = kernel;
  const { store } = operator;
  const matches = matchesOf(operator, scope);
  const isFirst = code.variable('first', i32(1));
  code.loop(`outer:${store.name}`, (again) => {
    const match = code.variable('match', i32(0));
    code.block('search', (found) =>
      matches.visit((record) => {
        match.set(record.address);
        found.jump();
      }),
    );
    const joined = scope.inner();
    for (const [at, column] of padded.entries())
      joined.define(column, StoreRef.of(kernel, store).at(match).getOrNull(store.payload[at]));
    code.when(match.or(isFirst), () => next.row(joined));
    isFirst.set(i32(0));
    if (matches.remaining) again.jumpIf(matches.remaining);
  });
}
