import type { Clause, Lambda, QueryChain } from '../../frontend/typescript/queries/clauses.ts';
import { sourceOf, standInFor } from '../../frontend/typescript/sources.ts';

/** A typed query on its way to the worker. Each of its lambdas has lost its code, and has the next of the sources. */
export interface SentChain {
  readonly chain: QueryChain;
  readonly sources: readonly string[];
}

export function packChain(chain: QueryChain): SentChain {
  const sources: string[] = [];
  const strip = ({ code, ...rest }: Lambda): Lambda => {
    sources.push(sourceOf(code));
    return rest as Lambda;
  };
  return { chain: mapLambdas(chain, strip), sources };
}

export function unpackChain({ chain, sources }: SentChain): QueryChain {
  let next = 0;
  return mapLambdas(chain, (lambda) => ({ ...lambda, code: standInFor(sources[next++]) }));
}

function mapLambdas(chain: QueryChain, map: (lambda: Lambda) => Lambda): QueryChain {
  const mapClause = (clause: Clause): Clause => {
    switch (clause.kind) {
      case 'where':
      case 'select':
        return { ...clause, lambda: map(clause.lambda) };
      case 'join':
        return { ...clause, other: mapLambdas(clause.other, map), lambda: map(clause.lambda) };
      case 'group': {
        const aggregates = Object.entries(clause.aggregates).map(([name, call]) => [
          name,
          call?.operand ? { ...call, operand: map(call.operand) } : call,
        ]);
        return { ...clause, keys: clause.keys && map(clause.keys), aggregates: Object.fromEntries(aggregates) };
      }
      case 'sort':
        return { ...clause, keys: clause.keys.map((key) => ({ ...key, lambda: map(key.lambda) })) };
      case 'limit':
        return clause;
    }
  };
  return { ...chain, clauses: chain.clauses.map(mapClause) };
}
