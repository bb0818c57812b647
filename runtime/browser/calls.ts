import * as flechette from '@uwdata/flechette';
import { Result, type ResultData } from '../api/results/result.ts';
import { checkOptions, QUERY_RULES, type QueryOptions } from '../options.ts';
import type { Connection } from './connection.ts';
import type { SentOptions } from './protocol.ts';

type RemoteCall<T> = (options: SentOptions) => Promise<T>;

export const resultOf = ({ outcome, circumstances }: ResultData): Result =>
  new Result(outcome, { ...circumstances, platform: { arrowLibrary: () => flechette } });

/** Makes a call, during which the options' signal and listeners work. */
export async function withOptions<T>(connection: Connection, options: QueryOptions, call: RemoteCall<T>): Promise<T> {
  checkOptions(options, QUERY_RULES);
  const { sent, release } = connection.lend(options);
  try {
    return await call(sent);
  } finally {
    void release();
  }
}

/** The results of a script or a stream, of which `begin` gives the first. Each is fetched when it is asked for. */
export async function* iterate(
  connection: Connection,
  options: QueryOptions,
  begin: RemoteCall<ResultData | undefined>,
): AsyncIterable<Result> {
  checkOptions(options, QUERY_RULES);
  const { sent, release } = connection.lend(options);
  try {
    for (let data = await begin(sent); data; data = await connection.call('next', sent.handle)) yield resultOf(data);
  } finally {
    await release();
  }
}
